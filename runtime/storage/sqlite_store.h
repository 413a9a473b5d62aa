// The Store (runtime/machine/store.h) of a real process: one SQLite database in a folder of its
// own. docs/reference/storage.md gives the format.

#ifndef EVENKEEL_RUNTIME_STORAGE_SQLITE_STORE_H_
#define EVENKEEL_RUNTIME_STORAGE_SQLITE_STORE_H_

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/machine/store.h"
#include "runtime/storage/folder_lock.h"
#include "runtime/storage/format.h"

namespace evenkeel::storage {

// Not thread-safe.
class SqliteStore : public runtime::Store {
 public:
  // Is given a sentence for the log when a store turns out to be lost, or is moved aside.
  using DamageHandler = std::function<void(const std::string&)>;

  // Makes the folder if need be, locks it, and reads every record. Nothing has to be written, so
  // this works on a full disk. A damaged store is moved aside, and an empty one takes its place.
  //
  // Returns FailedPrecondition if another process holds the folder, or if the database has a newer
  // format or belongs to another program. The database is then left as it is.
  static absl::StatusOr<std::unique_ptr<SqliteStore>> Open(const std::filesystem::path& folder,
                                                           DamageHandler on_damage);
  ~SqliteStore() override;

  // Returns the records that Open found. They are handed over only once, since from then on the
  // machines keep their own state.
  Contents TakeContents() { return std::exchange(contents_, {}); }

  // Moves the store aside as damaged, and starts an empty one. It is for records that pass their
  // checksums but make no sense.
  absl::Status SetAside(const std::string& why);

  absl::Status Commit(std::span<const runtime::Record> writes) override;

 private:
  SqliteStore(std::filesystem::path folder, FolderLock lock, DamageHandler on_damage);

  absl::Status Load();

  const std::filesystem::path folder_;
  const FolderLock lock_;
  const DamageHandler on_damage_;
  Contents contents_;
  int64_t commits_ = 0;
  class CommitCounter;
  std::unique_ptr<CommitCounter> counter_;
  // It is null until the first commit, so that opening a store writes nothing.
  std::unique_ptr<RecordWriter> writer_;
};

// Returns the records as of one commit. It changes no record and takes no lock that a commit waits
// for, so the store may be in use. Returns NotFound if nothing was ever committed, and DataLoss if
// the store is damaged.
absl::StatusOr<Contents> ReadStore(const std::filesystem::path& folder);

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_SQLITE_STORE_H_
