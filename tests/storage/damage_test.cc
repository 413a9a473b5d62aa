#include "tests/storage/store_fixture.h"

namespace evenkeel::storage {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class DamageTest : public StoreFixture {
 protected:
  static constexpr int kPage = 4096;

  void SetUp() override {
    Reopen();
    for (int i = 0; i < 20; ++i) {
      const std::string key = runtime::NumberedKey(runtime::kAccountPrefix, i);
      whole_["a"][key] = "value" + std::string(500, 'x');
      ASSERT_TRUE(Commit({{"a", key, whole_["a"][key]}}).ok());
    }
  }

  void Close() { store_.reset(); }

  static void Overwrite(const std::filesystem::path& file, size_t at, const std::string& bytes) {
    std::fstream stream(file, std::ios::binary | std::ios::in | std::ios::out);
    stream.seekp(static_cast<std::streamoff>(at)) << bytes;
  }

  void Execute(const std::string& sql) {
    ASSERT_TRUE(Database::Open(file_, Database::Access::kWrite)->Run(sql).ok());
  }

  void ExpectMovedAside(const std::string& why) {
    const std::string database = BytesOf(file_);
    const std::string log = BytesOf(log_);
    EXPECT_THAT(Reopen(), IsEmpty());
    EXPECT_THAT(told_, ElementsAre(AllOf(HasSubstr(why), HasSubstr("damaged-1.db"))));
    EXPECT_TRUE(BytesOf(folder_ / "damaged-1.db") == database);
    EXPECT_TRUE(BytesOf(folder_ / "damaged-1.db-wal") == log);
    ExpectANewStore();
  }

  void ExpectANewStore() {
    told_.clear();
    EXPECT_THAT(Reopen(), IsEmpty());
    ASSERT_TRUE(Commit({{"a", "k", "new"}}).ok());
    EXPECT_EQ(Reopen(), (Contents{{"a", {{"k", "new"}}}}));
    EXPECT_THAT(told_, IsEmpty());
  }

  void ExpectRefusedUntouched(const std::string& why) {
    const std::string before = BytesOf(file_);
    const absl::Status status = TryOpen();
    EXPECT_TRUE(absl::IsFailedPrecondition(status));
    EXPECT_THAT(std::string(status.message()), HasSubstr(why));
    EXPECT_TRUE(BytesOf(file_) == before);
    EXPECT_THAT(told_, IsEmpty());
  }

  Contents whole_;
};

TEST_F(DamageTest, Garbage) {
  Close();
  Overwrite(file_, 0, std::string(kPage, 'z'));
  EXPECT_TRUE(absl::IsDataLoss(ReadStore(folder_).status()));
  ExpectMovedAside("not a database");
}

TEST_F(DamageTest, CutShort) {
  Close();
  std::filesystem::resize_file(file_, std::filesystem::file_size(file_) - kPage);
  ExpectMovedAside("malformed");
}

TEST_F(DamageTest, CutInsideTheLastPage) {
  Close();
  std::filesystem::resize_file(file_, std::filesystem::file_size(file_) - 100);
  ExpectMovedAside("damaged");
}

TEST_F(DamageTest, CutToNothing) {
  Crash();
  std::filesystem::resize_file(file_, 0);
  ExpectMovedAside("it is empty");
}

TEST_F(DamageTest, ZeroedPage) {
  Close();
  Overwrite(file_, size_t{3} * kPage, std::string(kPage, '\0'));
  ExpectMovedAside("damaged");
}

TEST_F(DamageTest, ChangedValue) {
  Close();
  Overwrite(file_, BytesOf(file_).rfind("value"), "V");
  ExpectMovedAside("checksum");
}

TEST_F(DamageTest, ChangedOwner) {
  Close();
  Execute("UPDATE records SET owner = 'b'");
  ExpectMovedAside("checksum");
}

TEST_F(DamageTest, MissingTable) {
  Close();
  Execute("DROP TABLE records");
  ExpectMovedAside("no such table");
}

TEST_F(DamageTest, LogCutShort) {
  Crash();
  std::filesystem::resize_file(log_, std::filesystem::file_size(log_) - 1);
  ExpectMovedAside("19 of 20 commits");
}

TEST_F(DamageTest, LogChanged) {
  Crash();
  Overwrite(log_, std::filesystem::file_size(log_) / 2, "zzzz");
  ExpectMovedAside("of 20 commits");
}

TEST_F(DamageTest, LogMissing) {
  Crash();
  std::filesystem::remove(log_);
  ExpectMovedAside("0 of 20 commits");
}

TEST_F(DamageTest, OnlyTheLogIsLeft) {
  Crash();
  std::filesystem::remove(file_);
  ExpectMovedAside("only its log");
}

TEST_F(DamageTest, DatabaseMissing) {
  Close();
  std::filesystem::remove(file_);
  EXPECT_THAT(Reopen(), IsEmpty());
  EXPECT_THAT(told_, ElementsAre(HasSubstr("is gone")));
  ExpectANewStore();
}

TEST_F(DamageTest, TheOtherFilesDoNotMatter) {
  Crash();
  Overwrite(folder_ / "store.count", 0, "zzzz");
  Overwrite(folder_ / "store.db-shm", 0, std::string(kPage, 'z'));
  EXPECT_EQ(Reopen(), whole_);
  EXPECT_THAT(told_, IsEmpty());
}

TEST_F(DamageTest, EachDamagedStoreIsKept) {
  ASSERT_TRUE(store_->SetAside("first").ok());
  ASSERT_TRUE(Commit({{"a", "k", "second life"}}).ok());
  ASSERT_TRUE(store_->SetAside("second").ok());
  EXPECT_THAT(BytesOf(folder_ / "damaged-1.db"), HasSubstr("account/19"));
  EXPECT_THAT(BytesOf(folder_ / "damaged-2.db"), HasSubstr("second life"));
  ExpectANewStore();
}

TEST_F(DamageTest, ANewerFormatIsRefusedByName) {
  Close();
  Execute("DROP TABLE records");
  Execute("PRAGMA user_version = 7");
  ExpectRefusedUntouched("store format 7");
}

TEST_F(DamageTest, AnotherProgramsDatabaseIsRefused) {
  Close();
  Execute("PRAGMA application_id = 0");
  ExpectRefusedUntouched("another program");
}

}  // namespace
}  // namespace evenkeel::storage
