// How records lie in a database. docs/reference/storage.md describes the same.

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
// "EvKl".
inline constexpr int kApplicationId = 0x45764b6c;
inline constexpr int kStoreFormat = 2;

// Each owner's records.
using Contents = std::map<std::string, runtime::Records>;

struct Snapshot {
  Contents contents;
  // How many commits led to it.
  int64_t commits = 0;
};

// Checks all of the database. DataLoss if it is damaged, and FailedPrecondition if it is of a newer
// format or of another program.
absl::StatusOr<Snapshot> ReadSnapshot(Database& database);

class RecordWriter {
 public:
  // Makes the database, in one step, if there is none.
  static absl::StatusOr<std::unique_ptr<RecordWriter>> Open(const std::filesystem::path& file);

  // As Store::Commit. `number` counts this commit.
  absl::Status Commit(std::span<const runtime::Record> writes, int64_t number);

 private:
  explicit RecordWriter(Database database);

  absl::Status Write(std::span<const runtime::Record> writes, int64_t number);

  Database database_;
  // Whether the database is sure to say that it has the current format.
  bool marked_ = false;
};

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_FORMAT_H_
