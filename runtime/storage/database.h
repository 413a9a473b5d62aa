// A thin wrapper around the part of SQLite that a store needs, which reports errors as statuses.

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

// One connection. An error is DataLoss if the file's content is at fault, and otherwise
// Unavailable. Callers rely on the difference: a full disk, a missing permission or a failing
// device is no reason to give up what is stored. Not thread-safe.
class Database {
 public:
  // A parameter of a statement: a number or a blob.
  using Value = std::variant<int64_t, std::string_view>;

  class Row {
   public:
    explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
    int64_t Number(int column) const;
    // The view is valid until the next row is read.
    std::string_view Bytes(int column) const;

   private:
    sqlite3_stmt* statement_;
  };

  enum class Access {
    kRead,
    kWrite,
    kCreate,
    // Reads under an exclusive lock. SQLite then needs no shared-memory file, so this works on a
    // full disk.
    kReadAlone,
  };

  static absl::StatusOr<Database> Open(const std::filesystem::path& file, Access access);

  // Runs one statement with `values` as its parameters, and gives each row to `on_row`. The
  // prepared statement is cached.
  absl::Status Run(std::string_view sql, std::initializer_list<Value> values = {},
                   const std::function<absl::Status(const Row&)>& on_row = nullptr);
  // Runs a query for one number. Returns 0 if there is no row.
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
