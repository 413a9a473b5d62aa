#include "runtime/storage/database.h"

#include <sqlite3.h>

#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::storage {
namespace {

// Readers and the writer block each other only while one of them recovers the write-ahead log after
// a crash.
constexpr int kBusyTimeoutMs = 2000;

int OpenFlags(Database::Access access) {
  if (access == Database::Access::kRead) return SQLITE_OPEN_READONLY;
  return SQLITE_OPEN_READWRITE | (access == Database::Access::kCreate ? SQLITE_OPEN_CREATE : 0);
}

int Bind(sqlite3_stmt* statement, int position, const Database::Value& value) {
  if (const auto* number = std::get_if<int64_t>(&value)) {
    return sqlite3_bind_int64(statement, position, *number);
  }
  const std::string_view bytes = std::get<std::string_view>(value);
  // An empty view may have a null pointer, which SQLite would bind as NULL.
  return sqlite3_bind_blob64(statement, position, bytes.empty() ? "" : bytes.data(), bytes.size(),
                             SQLITE_STATIC);
}

}  // namespace

int64_t Database::Row::Number(int column) const { return sqlite3_column_int64(statement_, column); }

std::string_view Database::Row::Bytes(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {bytes, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

void Database::Closer::operator()(sqlite3* connection) const { sqlite3_close_v2(connection); }
void Database::Closer::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

absl::StatusOr<Database> Database::Open(const std::filesystem::path& file, Access access) {
  // A relative name that starts with "file:" could be taken for a URI.
  const std::filesystem::path name = file.is_absolute() ? file : "." / file;
  sqlite3* connection = nullptr;
  const int code =
      sqlite3_open_v2(name.c_str(), &connection, OpenFlags(access) | SQLITE_OPEN_NOMUTEX, nullptr);
  Database database;
  database.connection_.reset(connection);
  if (code != SQLITE_OK) return database.Failure(code);
  sqlite3_busy_timeout(connection, kBusyTimeoutMs);
  if (access == Access::kWrite && sqlite3_db_readonly(connection, "main") != 0) {
    return absl::UnavailableError("the database is read-only");
  }
  if (access == Access::kReadAlone) {
    sqlite3_db_config(connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    EK_RETURN_IF_ERROR(database.Run("PRAGMA locking_mode = EXCLUSIVE"));
  }
  return database;
}

absl::StatusOr<sqlite3_stmt*> Database::Prepare(std::string_view sql) {
  if (const auto found = statements_.find(sql); found != statements_.end()) {
    return found->second.get();
  }
  sqlite3_stmt* statement = nullptr;
  const int code = sqlite3_prepare_v2(connection_.get(), sql.data(), static_cast<int>(sql.size()),
                                      &statement, nullptr);
  if (code != SQLITE_OK) return Failure(code);
  statements_[std::string(sql)].reset(statement);
  return statement;
}

absl::Status Database::Run(std::string_view sql, std::initializer_list<Value> values,
                           const std::function<absl::Status(const Row&)>& on_row) {
  EK_ASSIGN_OR_RETURN(sqlite3_stmt* const statement, Prepare(sql));
  const absl::Cleanup reset = [statement] { sqlite3_reset(statement); };
  int position = 0;
  for (const Value& value : values) {
    if (const int code = Bind(statement, ++position, value); code != SQLITE_OK) {
      return Failure(code);
    }
  }
  while (true) {
    const int code = sqlite3_step(statement);
    if (code == SQLITE_DONE) return absl::OkStatus();
    if (code != SQLITE_ROW) return Failure(code);
    if (on_row) EK_RETURN_IF_ERROR(on_row(Row(statement)));
  }
}

absl::StatusOr<int64_t> Database::Number(std::string_view sql) {
  int64_t number = 0;
  EK_RETURN_IF_ERROR(Run(sql, {}, [&](const Row& row) {
    number = row.Number(0);
    return absl::OkStatus();
  }));
  return number;
}

absl::Status Database::Failure(int code) const {
  std::string message = sqlite3_errmsg(connection_.get());
  // The statements are fixed, so a generic SQL error means that the tables are not as they were
  // made.
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) {
    return absl::DataLossError(message);
  }
  const int cause = sqlite3_system_errno(connection_.get());
  if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && cause != 0) {
    absl::StrAppend(&message, " (", std::generic_category().message(cause), ")");
  }
  return absl::UnavailableError(message);
}

}  // namespace evenkeel::storage
