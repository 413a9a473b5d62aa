#include "runtime/storage/format.h"

#include <zlib.h>

#include <cstdio>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/storage/folder_lock.h"
#include "solver/base/status_macros.h"

namespace evenkeel::storage {
namespace {

// The lengths are included so that a byte cannot move from one field to the next unnoticed.
int64_t Checksum(std::string_view owner, std::string_view key, std::string_view value) {
  const std::string lengths = absl::StrCat(owner.size(), ",", key.size(), ",");
  uLong sum = 0;
  for (const std::string_view part : {std::string_view(lengths), owner, key, value}) {
    if (!part.empty()) sum = crc32_z(sum, reinterpret_cast<const Bytef*>(part.data()), part.size());
  }
  return static_cast<int64_t>(sum);
}

absl::Status CheckFormat(Database& database) {
  EK_ASSIGN_OR_RETURN(const int64_t application, database.Number("PRAGMA application_id"));
  if (application != kApplicationId) {
    return absl::FailedPreconditionError("it is a database of another program");
  }
  EK_ASSIGN_OR_RETURN(const int64_t format, database.Number("PRAGMA user_version"));
  if (format > kStoreFormat) {
    return absl::FailedPreconditionError(absl::StrCat("it has store format ", format,
                                                      ", and this program reads up to format ",
                                                      kStoreFormat, "; use a newer Evenkeel"));
  }
  if (format < 1) return absl::DataLossError("it has no format version");
  return absl::OkStatus();
}

absl::Status CheckStructure(Database& database) {
  return database.Run("PRAGMA integrity_check(1)", {}, [](const Database::Row& row) {
    if (row.Bytes(0) == "ok") return absl::OkStatus();
    return absl::DataLossError("it fails SQLite's integrity check");
  });
}

// Builds the database under another name and then renames it. A crash thus never leaves half a
// database, and a short file can always be taken for a damaged one.
absl::Status Create(const std::filesystem::path& file) {
  const std::string draft = file.string() + ".new";
  for (const char* suffix : {"", "-wal", "-shm"}) unlink((draft + suffix).c_str());
  {
    EK_ASSIGN_OR_RETURN(Database database, Database::Open(draft, Database::Access::kCreate));
    const std::string statements[] = {
        "PRAGMA synchronous = OFF",
        "PRAGMA journal_mode = MEMORY",
        absl::StrCat("PRAGMA application_id = ", kApplicationId),
        absl::StrCat("PRAGMA user_version = ", kStoreFormat),
        ("CREATE TABLE records (owner TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, "
         "checksum INTEGER NOT NULL, PRIMARY KEY (owner, key)) WITHOUT ROWID"),
        "CREATE TABLE commits (count INTEGER NOT NULL)",
        "INSERT INTO commits VALUES (0)",
        "PRAGMA journal_mode = WAL",
    };
    for (const std::string& statement : statements) EK_RETURN_IF_ERROR(database.Run(statement));
  }
  EK_RETURN_IF_ERROR(Sync(draft));
  if (std::rename(draft.c_str(), file.c_str()) != 0) return runtime::SystemFailure("rename", draft);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Snapshot> ReadSnapshot(Database& database) {
  EK_RETURN_IF_ERROR(database.Run("BEGIN"));
  EK_RETURN_IF_ERROR(CheckFormat(database));
  EK_RETURN_IF_ERROR(CheckStructure(database));
  Snapshot snapshot;
  EK_ASSIGN_OR_RETURN(snapshot.commits, database.Number("SELECT count FROM commits"));
  const auto keep = [&](const Database::Row& row) {
    const std::string owner(row.Bytes(0));
    const std::string key(row.Bytes(1));
    const std::string_view value = row.Bytes(2);
    if (row.Number(3) != Checksum(owner, key, value)) {
      return absl::DataLossError("a record fails its checksum");
    }
    snapshot.contents[owner][key] = value;
    return absl::OkStatus();
  };
  EK_RETURN_IF_ERROR(database.Run("SELECT owner, key, value, checksum FROM records", {}, keep));
  EK_RETURN_IF_ERROR(database.Run("COMMIT"));
  return snapshot;
}

absl::StatusOr<std::unique_ptr<RecordWriter>> RecordWriter::Open(
    const std::filesystem::path& file) {
  if (access(file.c_str(), F_OK) != 0 && errno == ENOENT) EK_RETURN_IF_ERROR(Create(file));
  EK_RETURN_IF_ERROR(Sync(file.parent_path()));
  EK_ASSIGN_OR_RETURN(Database database, Database::Open(file, Database::Access::kWrite));
  EK_RETURN_IF_ERROR(database.Run("PRAGMA synchronous = FULL"));
  // A short write-ahead log is soon reused, and overwriting it is quicker to sync than appending.
  EK_RETURN_IF_ERROR(database.Run("PRAGMA wal_autocheckpoint = 256"));
  EK_RETURN_IF_ERROR(database.Run("PRAGMA journal_size_limit = 2097152"));
  return std::unique_ptr<RecordWriter>(new RecordWriter(std::move(database)));
}

RecordWriter::RecordWriter(Database database) : database_(std::move(database)) {}

absl::Status RecordWriter::Commit(std::span<const runtime::Record> writes, int64_t number) {
  absl::Status status = Write(writes, number);
  // The connection is kept after a failure, because a new one could find a commit whose sync failed
  // and take it for durable. The rollback fails, harmlessly, if SQLite has already done it.
  if (!status.ok()) database_.Run("ROLLBACK").IgnoreError();
  marked_ = marked_ || status.ok();
  return status;
}

absl::Status RecordWriter::Write(std::span<const runtime::Record> writes, int64_t number) {
  EK_RETURN_IF_ERROR(database_.Run("BEGIN IMMEDIATE"));
  if (!marked_) {
    EK_RETURN_IF_ERROR(database_.Run(absl::StrCat("PRAGMA user_version = ", kStoreFormat)));
  }
  for (const auto& [owner, key, value] : writes) {
    EK_RETURN_IF_ERROR(
        value
            ? database_.Run("REPLACE INTO records VALUES (CAST(? AS TEXT), CAST(? AS TEXT), ?, ?)",
                            {owner, key, *value, Checksum(owner, key, *value)})
            : database_.Run(
                  "DELETE FROM records WHERE owner = CAST(? AS TEXT) AND key = CAST(? AS TEXT)",
                  {owner, key}));
  }
  EK_RETURN_IF_ERROR(database_.Run("UPDATE commits SET count = ?", {number}));
  return database_.Run("COMMIT");
}

}  // namespace evenkeel::storage
