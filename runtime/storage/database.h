// The little of SQLite that a store needs, with errors as statuses.

#ifndef EVENKEEL_RUNTIME_STORAGE_DATABASE_H_
#define EVENKEEL_RUNTIME_STORAGE_DATABASE_H_

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace evenkeel::storage {

// An error is DataLoss where the file's content is at fault, and otherwise Unavailable: a full
// disk, a missing permission or a failing device says nothing against what is stored.
class Database {
 public:
  // A number or a blob.
  using Value = std::variant<int64_t, std::string_view>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    int64_t Number(int column) const;
    // Valid until the next row.
    std::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  enum class Access {
    kRead,
    kWrite,
    kCreate,
    // Shuts other readers out, and so does without the file that is shared with them.
    kReadAlone,
  };

  static absl::StatusOr<Database> Open(const std::filesystem::path& file, Access access);

  // Runs one statement, which stays prepared.
  absl::Status Run(std::string_view sql, std::initializer_list<Value> values = {},
                   const std::function<absl::Status(const Row&)>& on_row = nullptr);
  // The one value that the statement gives, or 0.
  absl::StatusOr<int64_t> Number(std::string_view sql);

 private:
  struct Closer {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  Database() = default;

  absl::StatusOr<sqlite3_stmt*> Prepare(std::string_view sql);
  absl::Status Failure(int code) const;

  std::unique_ptr<sqlite3, Closer> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Closer>, std::less<>> statements_;
};

}  // namespace evenkeel::storage

#endif  // EVENKEEL_RUNTIME_STORAGE_DATABASE_H_
