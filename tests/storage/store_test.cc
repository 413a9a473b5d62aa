#include <unistd.h>

#include <atomic>
#include <thread>

#include "tests/storage/store_fixture.h"

namespace evenkeel::storage {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

using StoreTest = StoreFixture;

TEST_F(StoreTest, KeepsAnyBytesInTheOrderWritten) {
  const std::string odd("a\0\xff'", 4);
  EXPECT_THAT(Reopen(), IsEmpty());
  ASSERT_TRUE(Commit({{"", "k", "1"}, {odd, odd, odd}, {"b", "gone", "2"}, {"b", "k", "3"}}).ok());
  ASSERT_TRUE(Commit({{"b", "gone", {}}, {"b", "k", {}}, {"b", "k", ""}, {"c", "no", {}}}).ok());
  const Contents expected = {{"", {{"k", "1"}}}, {odd, {{odd, odd}}}, {"b", {{"k", ""}}}};
  Crash();
  EXPECT_EQ(Reopen(), expected);
  EXPECT_THAT(told_, IsEmpty());
}

TEST_F(StoreTest, RefusesASecondHolder) {
  Reopen();
  const absl::Status second = SqliteStore::Open(folder_, nullptr).status();
  EXPECT_TRUE(absl::IsFailedPrecondition(second));
  EXPECT_THAT(std::string(second.message()), HasSubstr("in use by another process"));
  EXPECT_TRUE(Commit({{"a", "k", "1"}}).ok());
}

TEST_F(StoreTest, RefusesAFileForAFolder) {
  std::filesystem::create_directories(folder_.parent_path());
  std::ofstream(folder_) << "mine";
  EXPECT_TRUE(absl::IsInvalidArgument(TryOpen()));
  EXPECT_EQ(BytesOf(folder_), "mine");
}

TEST_F(StoreTest, AFailedCommitAppliesNothingAndCanBeRepeated) {
  Reopen();
  ASSERT_TRUE(Commit({{"a", "k", "1"}}).ok());
  const std::vector<runtime::Record> large = {{"a", "k", "2"},
                                              {"a", "large", std::string(200000, 'x')}};
  {
    const FullDisk full(100000);
    EXPECT_TRUE(absl::IsUnavailable(Commit(large)));
    EXPECT_TRUE(absl::IsUnavailable(Commit(large)));
  }
  EXPECT_EQ(*ReadStore(folder_), (Contents{{"a", {{"k", "1"}}}}));
  ASSERT_TRUE(Commit(large).ok());
  Crash();
  EXPECT_EQ(Reopen()["a"]["k"], "2");
  EXPECT_THAT(told_, IsEmpty());
}

TEST_F(StoreTest, StartsOnAFullDisk) {
  // New, then closed cleanly, then after a crash.
  Contents expected;
  for (const std::string value : {"1", "2", "3"}) {
    store_.reset();
    {
      const FullDisk full;
      EXPECT_EQ(Reopen(), expected);
      EXPECT_TRUE(absl::IsUnavailable(Commit({{"a", "k", value}})));
    }
    ASSERT_TRUE(Commit({{"a", "k", value}}).ok());
    expected["a"]["k"] = value;
    if (value == "2") Crash();
  }
  EXPECT_EQ(Reopen(), expected);
  EXPECT_THAT(told_, IsEmpty());
}

TEST_F(StoreTest, AMissingPermissionIsNoDamage) {
  Reopen();
  ASSERT_TRUE(Commit({{"a", "k", "1"}}).ok());
  store_.reset();
  using std::filesystem::perms;
  for (const auto& path : {scratch_.path(), folder_.parent_path(), folder_}) {
    std::filesystem::permissions(path, perms::all);
  }
  std::filesystem::permissions(file_, perms::none);
  constexpr uid_t kNobody = 65534;
  const uid_t user = geteuid();
  if (user == 0 && seteuid(kNobody) != 0) GTEST_SKIP() << "root may open any file";
  const absl::Status status = TryOpen();
  ASSERT_EQ(seteuid(user), 0);
  EXPECT_THAT(std::string(status.message()), HasSubstr("Permission denied"));
  std::filesystem::permissions(file_, perms::owner_all);
  EXPECT_EQ(Reopen()["a"]["k"], "1");
  EXPECT_THAT(told_, IsEmpty());
}

TEST_F(StoreTest, DoesNotGrowWithTime) {
  const auto bytes_after = [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      EXPECT_TRUE(
          Commit({{"a", runtime::NumberedKey(runtime::kAccountPrefix, i), std::string(3000, 'x')},
                  {"a", runtime::NumberedKey(runtime::kAccountPrefix, i - 4), {}}})
              .ok());
    }
    return std::filesystem::file_size(file_) + std::filesystem::file_size(log_);
  };
  Reopen();
  const uintmax_t early = bytes_after(0, 200);
  EXPECT_LE(bytes_after(200, 1000), early + early / 20);
}

TEST_F(StoreTest, AReaderSeesWholeCommitsOfAStoreInUse) {
  EXPECT_TRUE(absl::IsNotFound(ReadStore(folder_).status()));
  Reopen();
  ASSERT_TRUE(Commit({{"a", "k", "0"}, {"b", "k", "0"}}).ok());
  std::atomic<bool> done = false;
  std::thread writer([&] {
    for (int i = 1; i <= 300; ++i) {
      EXPECT_TRUE(Commit({{"a", "k", std::to_string(i)}, {"b", "k", std::to_string(i)}}).ok());
    }
    done = true;
  });
  while (!done) {
    const absl::StatusOr<Contents> contents = ReadStore(folder_);
    EXPECT_TRUE(contents.ok() && contents->at("a") == contents->at("b")) << contents.status();
  }
  writer.join();
  EXPECT_EQ(ReadStore(folder_)->at("a").at("k"), "300");
}

}  // namespace
}  // namespace evenkeel::storage
