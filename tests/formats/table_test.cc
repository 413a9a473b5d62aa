#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

class TableTest : public FormatsTest {
 protected:
  TableTest() { overrides_.mutable_total()->add_values(1); }
};

TEST_F(TableTest, ReadsTheSameHoweverItIsSaved) {
  const std::string clean = Read("g.csv", "name,max,linear\na,1200.5,-3\nb,,0.25\n");
  ASSERT_THAT(clean,
              testing::HasSubstr("  - {name: a, generator: {max: 1200.5, cost: {linear: -3}}}\n"
                                 "  - {name: b, generator: {cost: {linear: 0.25}}}\n"));
  for (const char* text : {
           "name;max;linear\r\na;1200,5;-3\r\nb;;0,25",
           "sep=;\nname;max;linear\na;1.200,5;\u22123\nb;;2,5E-01\n",
           "name\tmax\tlinear\na\t1\u00A0200,5\t-3\nb\t\t0,25\n",
           "\"name\",\"max\",\"linear\"\n\"a\",\"1,200.5\",\"-3\"\n\"b\",\"\",\".25\"\n",
           "name,max,linear\na,\"1200,5\",-3\nb,,\"0,25\"\n",
           "Units by name, 2024,,\n\n Linear , NAME ,Max,\n-3, a ,1200.5,\n,,,\n\n0.25,b,,\n",
           ",name,max,linear\n0,a,1200.5,-3\n1,b,,0.25\n",
       }) {
    EXPECT_EQ(Read("G.CSV", text), clean) << text;
  }
}

TEST_F(TableTest, ThreeDigitsAfterAMark) {
  ExpectAll("g.csv",
            {{"name,max\na,1.234\n", "max: 1.234}"},
             {"name;max\na;1.234\nb;0,5\n", "max: 1234}"},
             {"name;max\na;1.234\nb;0.5\n", "max: 1.234}"},
             {"name;max\na;0,234\n", "max: 0.234}"},
             {"name;max\na;1.234\n", R"(g.csv:2: agent "a": max: "1.234" is ambiguous)"},
             {"name,max\na,\"1,234\"\n", "is ambiguous"},
             {"name;max\na;1.5\nb;2,5\n", R"(g.csv:3: agent "b": max: "2,5" does not fit)"}});
}

TEST_F(TableTest, QuotesAndRemarks) {
  ExpectAll("g.csv", {{"name,max\n\"a, \"\"b\"\"\",1\n", R"(name: "a, \"b\"")"},
                      {"name,max\nTotal,1\nb,1\n", "name: Total"},
                      {"name,fuel,max\na,gas,1\n", R"(note: The column "fuel" holds no numbers)"},
                      {"name,note,max\na,\"two\nlines\",1\nb,,x\n", R"(g.csv:4: agent "b": max)"}});
}

TEST_F(TableTest, RefusesWhatItCouldMisread) {
  ExpectAll("g.csv",
            {{"name,maks\na,1\n", R"(g.csv:1: unknown column "maks"; the nearest is "max")"},
             {"name,max,Max\na,1,2\n", "given twice"},
             {"unit,max\na,1\n", "no header with the column \"name\""},
             {"name,max\na,1,5\n", "g.csv:2: the row has 3 cells, but the header has 2"},
             {"name,min,max\na,1\n", "g.csv:2: the row has 2 cells"},
             {"name,max\na,NaN\n", R"(g.csv:2: agent "a": max: expected a number, found "NaN")"},
             {"name,max\na,70 MW\n", "expected a number"},
             {"name,max\na,1\nExported today,\n", "the row has no numbers"},
             {"name,max\na,1\nb,2\nTotal,3\n", "g.csv:4: agent \"Total\": the row adds up"},
             {"name,max\n\"a,1\nb,2\n", "g.csv:2: a quoted cell does not end"}});
  overrides_.Clear();
  ExpectAll("g.csv", {{"name,max\na,1\n", "give --total"}});
}

}  // namespace

}  // namespace evenkeel::formats
