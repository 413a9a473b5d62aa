#include "runtime/storage/sqlite_store.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <array>
#include <cstdio>
#include <optional>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::storage {
namespace {

constexpr char kCounterFile[] = "store.count";
constexpr char kLogSuffix[] = "-wal";

// Returns nullopt if there is no such file. Any other failure gives -1, and is left for whoever
// opens the file to report.
std::optional<off_t> SizeOf(const std::string& file) {
  struct stat facts = {};
  if (stat(file.c_str(), &facts) == 0) return facts.st_size;
  return errno == ENOENT ? std::nullopt : std::optional<off_t>(-1);
}

absl::StatusOr<Snapshot> Read(const std::string& file, Database::Access access) {
  const std::optional<off_t> size = SizeOf(file);
  if (!size && !SizeOf(file + kLogSuffix)) return absl::NotFoundError("there is no such file");
  if (!size) return absl::DataLossError("only its log is left");
  // SQLite would take an empty file for a new database, and delete its log.
  if (size == 0) return absl::DataLossError("it is empty");
  EK_ASSIGN_OR_RETURN(Database database, Database::Open(file, access));
  return ReadSnapshot(database);
}

absl::Status Unreadable(const std::string& file, const absl::Status& why) {
  return {why.code(), absl::StrCat("cannot use the store ", file, ": ", why.message())};
}

}  // namespace

// Detects lost commits. SQLite silently drops the commits in a write-ahead log that was cut short
// or deleted, and an agent would then hold again what it has given away. So after each commit, the
// count of commits is also written to a small file beside the database. That file is never synced.
// It may lag behind the database, which proves nothing, but it can be ahead only if commits were
// lost.
class SqliteStore::CommitCounter {
 public:
  explicit CommitCounter(const std::filesystem::path& folder)
      : file_(open((folder / kCounterFile).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, kMode)) {}

  // Returns 0 if the file is missing or torn, which the count's complement reveals.
  int64_t Load() const {
    Note note = {};
    const bool whole = pread(file_.get(), note.data(), sizeof note, 0) == sizeof note;
    return whole && note[0] == ~note[1] ? note[0] : 0;
  }

  void Save(int64_t commits) {
    const Note note = {commits, ~commits};
    [[maybe_unused]] const ssize_t written = pwrite(file_.get(), note.data(), sizeof note, 0);
  }

  absl::Status Reset() {
    if (Load() == 0 || (ftruncate(file_.get(), 0) == 0 && fsync(file_.get()) == 0)) {
      return absl::OkStatus();
    }
    return runtime::SystemFailure("empty", kCounterFile);
  }

 private:
  using Note = std::array<int64_t, 2>;
  static constexpr mode_t kMode = 0644;

  runtime::Descriptor file_;
};

absl::StatusOr<std::unique_ptr<SqliteStore>> SqliteStore::Open(const std::filesystem::path& folder,
                                                               DamageHandler on_damage) {
  EK_ASSIGN_OR_RETURN(FolderLock lock, FolderLock::Take(folder));
  std::unique_ptr<SqliteStore> store(
      new SqliteStore(folder, std::move(lock), std::move(on_damage)));
  EK_RETURN_IF_ERROR(store->Load());
  return store;
}

SqliteStore::SqliteStore(std::filesystem::path folder, FolderLock lock, DamageHandler on_damage)
    : folder_(std::move(folder)),
      lock_(std::move(lock)),
      on_damage_(std::move(on_damage)),
      counter_(std::make_unique<CommitCounter>(folder_)) {}

SqliteStore::~SqliteStore() = default;

absl::Status SqliteStore::Load() {
  const std::string file = folder_ / kStoreFile;
  absl::StatusOr<Snapshot> snapshot = Read(file, Database::Access::kRead);
  // On a full disk there is no room for the shared-memory file of an ordinary reader.
  if (absl::IsUnavailable(snapshot.status())) snapshot = Read(file, Database::Access::kReadAlone);

  const int64_t counted = counter_->Load();
  if (absl::IsNotFound(snapshot.status())) {
    if (counted > 0) on_damage_(absl::StrCat("the store ", file, " is gone; starting a new one"));
    return counter_->Reset();
  }
  if (absl::IsDataLoss(snapshot.status())) {
    return SetAside(std::string(snapshot.status().message()));
  }
  if (!snapshot.ok()) return Unreadable(file, snapshot.status());
  if (snapshot->commits < counted) {
    return SetAside(absl::StrCat("it holds ", snapshot->commits, " of ", counted, " commits"));
  }
  // The last process may have died between writing a commit and syncing it.
  if (SizeOf(file + kLogSuffix) > 0) EK_RETURN_IF_ERROR(Sync(file + kLogSuffix));
  contents_ = std::move(snapshot->contents);
  commits_ = snapshot->commits;
  return absl::OkStatus();
}

absl::Status SqliteStore::SetAside(const std::string& why) {
  writer_.reset();
  contents_.clear();
  commits_ = 0;
  const std::string file = folder_ / kStoreFile;
  std::string aside;
  for (int number = 1; aside.empty() || SizeOf(aside) >= 0 || SizeOf(aside + kLogSuffix) >= 0;
       ++number) {
    aside = folder_ / absl::StrCat("damaged-", number, ".db");
  }
  // The database moves first, because after a crash it could pass for complete without its log.
  for (const char* suffix : {"", kLogSuffix, "-shm"}) {
    if (std::rename((file + suffix).c_str(), (aside + suffix).c_str()) != 0 && errno != ENOENT) {
      return runtime::SystemFailure("move aside the damaged store", file);
    }
  }
  EK_RETURN_IF_ERROR(Sync(folder_));
  on_damage_(absl::StrCat("the store ", file, " is damaged: ", why, "; moved it to ", aside,
                          ", and starting a new one"));
  return counter_->Reset();
}

absl::Status SqliteStore::Commit(std::span<const runtime::Record> writes) {
  if (writer_ == nullptr) {
    EK_ASSIGN_OR_RETURN(writer_, RecordWriter::Open(folder_ / kStoreFile));
    // The counter is opened again, since there may have been no room to create its file at the
    // start.
    counter_ = std::make_unique<CommitCounter>(folder_);
  }
  EK_RETURN_IF_ERROR(writer_->Commit(writes, commits_ + 1));
  counter_->Save(++commits_);
  return absl::OkStatus();
}

absl::StatusOr<Contents> ReadStore(const std::filesystem::path& folder) {
  const std::string file = folder / kStoreFile;
  absl::StatusOr<Snapshot> snapshot = Read(file, Database::Access::kRead);
  if (!snapshot.ok()) return Unreadable(file, snapshot.status());
  return std::move(snapshot->contents);
}

}  // namespace evenkeel::storage
