#include <zlib.h>

#include "absl/strings/str_cat.h"
#include "formats/data/data_file.h"
#include "solver/random.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using testing::HasSubstr;

class Data : public FormatsTest {
 protected:
  // Each row as its label and its values, or the error.
  std::string Rows(const std::string& name, const std::string& bytes) const {
    const absl::StatusOr<scenario::FitData> file = ReadDataFile(Write(name, bytes), options_);
    if (!file.ok()) return std::string(file.status().message()).substr(folder_.size() + 1);
    const math::SparseMatrix rows = file->dataset.matrix.Transposed();
    std::string text;
    for (int row = 0; row < rows.column_count(); ++row) {
      std::vector<double> values(rows.row_count);
      rows.column(row).AddTo(1, values.data());
      absl::StrAppend(&text, file->dataset.labels[row], ":");
      for (const double value : values) absl::StrAppend(&text, " ", value);
      text += ";";
    }
    return text;
  }

  std::string Gzipped(const std::string& text) const {
    const std::string path = folder_ + "/packed";
    gzFile file = gzopen(path.c_str(), "wb");
    gzwrite(file, text.data(), text.size());
    gzclose(file);
    std::ifstream packed(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(packed), {}};
  }

  DataOptions options_;
};

constexpr const char* kCleanLibsvm = "+1 1:0.5 3:-2\n-1\n-1 2:1\n";
constexpr const char* kCleanRows = "1: 0.5 0 -2;-1: 0 0 0;-1: 0 1 0;";

TEST_F(Data, DecimalsOfAnyLengthAreRoundedCorrectly) {
  math::Random random(1);
  std::string text;
  std::vector<double> expected;
  for (int row = 0; row < 5000; ++row) {
    std::string word(1 + random.Below(22), '0');
    for (char& digit : word) digit = static_cast<char>('0' + random.Below(10));
    word.back() = '7';
    if (random.Chance(0.9)) word.insert(random.Below(word.size() + 1), ".");
    expected.push_back(std::strtod(word.c_str(), nullptr));
    absl::StrAppend(&text, row % 2, " 1:", word, "\n");
  }
  const absl::StatusOr<scenario::FitData> file = ReadDataFile(Write("digits", text), options_);
  ASSERT_TRUE(file.ok()) << file.status();
  EXPECT_EQ(file->dataset.matrix.values, expected);
}

TEST_F(Data, WideRowsReachTheirColumnsOnAnyThreads) {
  for (const int width : {3, 256, 257, 70'001}) {
    math::Random random(width);
    math::SparseMatrix rows = {.row_count = width};
    std::string text;
    while (text.size() < 2'000'000) {
      absl::StrAppend(&text, rows.column_count() % 2);
      for (int j = random.Below(width); j < width; j += 1 + random.Below(1 + width / 20)) {
        const int value = 1 + random.Below(1000);
        rows.Add(j, value);
        absl::StrAppend(&text, " ", j + 1, ":", value);
      }
      rows.EndColumn();
      text += "\n";
    }
    const math::SparseMatrix expected = rows.Transposed();
    options_.feature_count = width;
    for (const int threads : {1, 3}) {
      options_.threads = threads;
      const absl::StatusOr<scenario::FitData> file = ReadDataFile(Write("wide", text), options_);
      ASSERT_TRUE(file.ok()) << file.status();
      const math::SparseMatrix& matrix = file->dataset.matrix;
      EXPECT_EQ(matrix.row_count, expected.row_count);
      EXPECT_EQ(matrix.starts, expected.starts);
      EXPECT_EQ(matrix.rows, expected.rows);
      EXPECT_EQ(matrix.values, expected.values);
    }
  }
}

TEST_F(Data, LibsvmIsReadAsItIsFound) {
  for (const std::string& text : std::vector<std::string>{
           kCleanLibsvm,
           "# made by hand\n1 1:.5 3:-2e0 # first\n\n-1 #\n-1 2:1",
           "1 qid:3 1:0.5 3:-2\n-1 qid:3\n-1 qid:4 2:1\n",
           "1\t1:0.5\t3:-2  \r\n-1 \r\n-1\t2:1\t\r\n",
           "\xEF\xBB\xBF"
           "1 1:0.5 3:-2\r-1\r-1 2:1\r",
           "1 0:0.5 2:-2\n0\n0 1:1\n",
           "2 3:-2 1:0.5\n1 2:0\n1 2:+1\n",
           "4.0 1:0.5 3:-2\n2\n2.0 2:1\n",
           Gzipped(kCleanLibsvm),
       }) {
    EXPECT_EQ(Rows("train", text), kCleanRows) << text;
  }
}

TEST_F(Data, ATableNeedsOnlyItsLabelsHeading) {
  options_.schema.set_label("sick");
  for (const char* text : {
           "a,b,c,sick\n0.5,0,-2,1\n0,0,0,0\n0,1,0,0\n",
           "Sick ;a;b;c\r\nyes;0,5;0;-2\r\nno;0;0;0\r\n;;;\r\nno;0;1;0\r\n",
           "Ward 3\n\n,a,sick,b,c\n0,.5,True,false,-2\n1,0,False,false,0\n2,0,False,true,0\n",
       }) {
    EXPECT_EQ(Rows("train.csv", text), kCleanRows) << text;
    EXPECT_EQ(Rows("train.csv.gz", Gzipped(text)), kCleanRows) << text;
  }
}

TEST_F(Data, WhatIsWrongIsRefusedWithItsLine) {
  for (const auto& [text, expected] : std::vector<Case>{
           {"1 1:1\n2 1:1\n3 1:1\n", "train:3: the label \"3\" is a third class"},
           {"1 1:1\n1 2:1\n", "needs two classes"},
           {"1 1:1\n0 2:nan\n", "train:2: feature 2: the value \"nan\" is not a finite"},
           {"1 1:1\ninf 2:1\n", "train:2: the label \"inf\""},
           {"1 1:1\n0 2:\n", "train:2: feature 2: the value is missing"},
           {"1 1:1\n0 2:1,5\n", "train:2: feature 2"},
           {"1 1:1\n0 99999999999:1\n", "train:2: the feature index \"99999999999\""},
           {"1 1:1\n0 50000000:1\n", "train:2: the feature index 50000000 is absurd"},
           {"1 1:1\n0 -4:1\n", "train:2: the feature index \"-4\""},
           {"1 2:1 2:3\n0\n", "train:1: the index 2 is given twice"},
           {"1 1:1\n2:1\n", "train:2: the row has no label"},
           {"# nothing\n", "no rows"},
           {"BZh91AY&SY", "bzip2"},
           {"a,label\n1,1\n,0\n", "train:3: column \"a\": the value is missing"},
           {"a,lable\n1,1\n", "--label"},
           {"a,label\n1,1\n2\n", "train:3: "},
       }) {
    EXPECT_THAT(Rows("train", text), HasSubstr(expected));
  }
}

TEST_F(Data, ThreadsKeepTheRowsAndTheLineNumbers) {
  std::string text;
  for (int row = 0; row < 150'000; ++row) {
    absl::StrAppend(&text, row % 2, " ", row % 3 + 1, ":", row, ".25 4:1e-3\n");
  }
  const std::string alone = Rows("train", text);
  options_.threads = 3;
  EXPECT_TRUE(Rows("train", text) == alone);
  EXPECT_THAT(Rows("train", text + "1 2:x\n"), HasSubstr("train:150001: "));
  const std::string packed = Gzipped(text);
  EXPECT_THAT(Rows("cut.gz", packed.substr(0, packed.size() / 2)), testing::StartsWith("cut.gz: "));
}

}  // namespace
}  // namespace evenkeel::formats
