#ifndef EVENKEEL_TESTS_STORAGE_STORE_FIXTURE_H_
#define EVENKEEL_TESTS_STORAGE_STORE_FIXTURE_H_

#include <filesystem>
#include <fstream>
#include <iterator>
#include <memory>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "runtime/storage/sqlite_store.h"
#include "tests/scratch.h"

namespace evenkeel::storage {

class StoreFixture : public testing::Test {
 protected:
  absl::Status TryOpen() {
    store_.reset();
    auto store =
        SqliteStore::Open(folder_, [&](const std::string& text) { told_.push_back(text); });
    if (!store.ok()) return store.status();
    store_ = *std::move(store);
    return absl::OkStatus();
  }

  Contents Reopen() {
    const absl::Status status = TryOpen();
    EXPECT_TRUE(status.ok()) << status;
    EK_CHECK(status.ok());
    return store_->TakeContents();
  }

  absl::Status Commit(const std::vector<runtime::Record>& writes) { return store_->Commit(writes); }

  // Leaves the files as `kill -9` would: with the latest commits in the log.
  void Crash() {
    const std::filesystem::path copy = scratch_.path() / "copy";
    std::filesystem::copy(folder_, copy);
    store_.reset();
    std::filesystem::remove_all(folder_);
    std::filesystem::rename(copy, folder_);
  }

  static std::string BytesOf(const std::filesystem::path& file) {
    std::ifstream stream(file, std::ios::binary);
    return {std::istreambuf_iterator<char>(stream), {}};
  }

  Scratch scratch_;
  const std::filesystem::path folder_ = scratch_.path() / "new" / "state";
  const std::filesystem::path file_ = folder_ / kStoreFile;
  const std::filesystem::path log_ = file_.string() + "-wal";
  std::vector<std::string> told_;
  std::unique_ptr<SqliteStore> store_;
};

}  // namespace evenkeel::storage

#endif  // EVENKEEL_TESTS_STORAGE_STORE_FIXTURE_H_
