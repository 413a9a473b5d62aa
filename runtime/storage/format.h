// The layout of a store's SQLite database, and the code that reads and writes it: one table of
// records with checksums, and a count of commits. docs/reference/storage.md describes the format.

#ifndef EVENKEEL_RUNTIME_STORAGE_FORMAT_H_
#define EVENKEEL_RUNTIME_STORAGE_FORMAT_H_

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "runtime/machine/store.h"
#include "runtime/storage/database.h"

namespace evenkeel::storage {

inline constexpr char kStoreFile[] = "store.db";
// Marks a database as Evenkeel's. It is "EvKl" in ASCII.
inline constexpr int kApplicationId = 0x45764b6c;
inline constexpr int kStoreFormat = 2;

// The records of each machine, by its name.
using Contents = std::map<std::string, runtime::Records>;

struct Snapshot {
  Contents contents;
  // How many commits the database has had.
  int64_t commits = 0;
};

// Reads and verifies the whole database. Returns DataLoss if it is damaged, and FailedPrecondition
// if it has a newer format or belongs to another program.
absl::StatusOr<Snapshot> ReadSnapshot(Database& database);

class RecordWriter {
 public:
  // Opens the database for writing. If there is none, it is created atomically.
  static absl::StatusOr<std::unique_ptr<RecordWriter>> Open(const std::filesystem::path& file);

  // Has the contract of Store::Commit. `number` is the count of commits, this one included.
  absl::Status Commit(std::span<const runtime::Record> writes, int64_t number);

 private:
  explicit RecordWriter(Database database);

  absl::Status Write(std::span<const runtime::Record> writes, int64_t number);

  Database database_;
  // Whether a commit of this writer has set the database's format version. An older database gets
  // the current version with its first commit.
  bool marked_ = false;
};

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_FORMAT_H_
