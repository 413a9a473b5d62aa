// A file that is saved in a random one of the ways that people save files reads as the clean one.

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "formats/data/data_file.h"
#include "solver/base/unicode.h"
#include "solver/random.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using Cells = std::vector<std::vector<std::string>>;

class Dialects : public FormatsTest {
 protected:
  static constexpr int kRuns = 200;

  template <typename Item>
  Item Pick(std::initializer_list<Item> items) {
    return items.begin()[random_.Below(items.size())];
  }

  std::string Number() { return absl::StrFormat("%.2f", random_.Uniform(1, 900)); }

  // Line ends, and one of the encodings.
  std::string Encoded(const std::string& clean) {
    std::string text = absl::StrReplaceAll(clean, {{"\n", Pick({"\n", "\r\n", "\r"})}});
    const int encoding = random_.Below(5);
    if (encoding < 2) return encoding == 0 ? text : "\uFEFF" + text;
    std::string bytes = encoding == 2 ? "" : encoding == 3 ? "\xFF\xFE" : "\xFE\xFF";
    for (std::string_view rest = text; !rest.empty();) {
      const char32_t code = *TakeCharacter(rest);
      if (encoding == 2 && code > 0xFF) return text;
      const auto low = static_cast<char>(code);
      const auto high = static_cast<char>(code >> 8);
      bytes += encoding == 2   ? std::string{low}
               : encoding == 3 ? std::string{low, high}
                               : std::string{high, low};
    }
    return bytes;
  }

  // The first row is the header.
  std::string Table(Cells cells) {
    const std::string delimiter = Pick({",", ";", "\t"});
    const bool commas = delimiter != "," && random_.Chance(0.5);
    const bool quotes = random_.Chance(0.3);
    for (std::string& title : cells[0]) {
      title = Pick({title, absl::AsciiStrToUpper(title), absl::StrCat(" ", title, " ")});
    }
    std::string text = random_.Chance(0.3) ? "Export of the site\n\n" : "";
    for (std::vector<std::string>& row : cells) {
      for (std::string& cell : row) {
        if (commas && std::ranges::count(cell, '.') == 1) std::ranges::replace(cell, '.', ',');
        if (quotes) cell = absl::StrCat("\"", cell, "\"");
      }
      absl::StrAppend(&text, absl::StrJoin(row, delimiter), "\n");
      if (random_.Chance(0.1)) text += Pick<std::string>({"\n", delimiter + "\n"});
    }
    return Encoded(text);
  }

  static std::string Clean(const Cells& cells) {
    std::string text;
    for (const auto& row : cells) absl::StrAppend(&text, absl::StrJoin(row, ","), "\n");
    return text;
  }

  // Without the notes, which say how a file was read.
  std::string Scenario(const std::string& name, const std::string& bytes) const {
    const std::string text = Read(name, bytes);
    EXPECT_THAT(text, testing::Not(testing::StartsWith("error"))) << bytes;
    return text.substr(0, text.find("note: "));
  }

  std::string Name() { return Pick({"wind", "Müller", "Café Sud", "風車", "Ветер", "007"}); }

  math::Random random_{1};
};

TEST_F(Dialects, TablesOfGenerators) {
  overrides_.mutable_total()->add_values(1);
  for (int run = 0; run < kRuns; ++run) {
    const Cells cells = {
        {"name", "max", "linear"}, {Name(), Number(), Number()}, {"gas", Number(), Number()}};
    ASSERT_EQ(Scenario("t.csv", Table(cells)), Scenario("t.csv", Clean(cells)));
  }
}

TEST_F(Dialects, SumsAndAmountsWithUnitsAreNotPassedOver) {
  overrides_.mutable_total()->add_values(1);
  ExpectAll("t.csv",
            {{"name,max,linear\na,70,3\nb,50,4\nTotal capacity,120,\n", "adds up those above"},
             {"name,max,linear\na,70,3\nb,50,4\nИтого,120,\n", "adds up those above"},
             {"name,max,cost\na,5,$30\n", "unknown column \"cost\""},
             {"name,capacity\na,70MW\n", "unknown column \"capacity\""}});
}

TEST_F(Dialects, AMapMayHaveNamesInAnotherCaseAndComposition) {
  Write("net.graphml",
        "<graphml><graph><node id='SU\u0308D'/><node id='A'/><node id='B'/>"
        "<edge source='A' target='SU\u0308D'/><edge source='B' "
        "target='SU\u0308D'/></graph></graphml>");
  EXPECT_THAT(
      Read("s.yaml",
           "{topology: {file: net.graphml}, agents: [{name: a, share: {}},"
           " {name: b, share: {}}, {name: Süd, share: {}}]}"),
      testing::AllOf(testing::HasSubstr(R"([a, "Süd"])"), testing::HasSubstr(R"([b, "Süd"])")));
}

TEST_F(Dialects, Series) {
  const std::string scenario =
      "{periods: 3, start: 2025-03-14T13:00, timezone: Europe/Berlin,"
      " agents: [{name: a, load: {demand: {file: m.csv, column: load}}}]}";
  for (int run = 0; run < kRuns; ++run) {
    const std::string form = Pick({"2025-03-14T@:00:00+01:00", "2025/03/14 @:00", "14.03.2025 @:00",
                                   "14/03/2025 @:00:00", "3/14/2025 @:00", "14 Mar 2025 @:00"});
    Cells clean = {{"time", "load"}};
    Cells spelt = clean;
    for (const char* hour : {"13", "14", "15"}) {
      clean.push_back({absl::StrCat("2025-03-14 ", hour, ":00"), Number()});
      spelt.push_back({absl::StrReplaceAll(form, {{"@", hour}}), clean.back()[1]});
    }
    Write("m.csv", Clean(clean));
    const std::string expected = Scenario("s.yaml", scenario);
    const std::string bytes = Table(spelt);
    Write("m.csv", bytes);
    ASSERT_EQ(Scenario("s.yaml", scenario), expected) << bytes;
  }
}

TEST_F(Dialects, ScenariosCasesAndMaps) {
  for (int run = 0; run < kRuns / 4; ++run) {
    const std::string name = Name();
    const std::string scenario =
        absl::StrCat("topology: {file: net.graphml}\nagents:\n- name: ", name,
                     "\n  share: {max: ", Number(), "}\n- {name: b, share: {}}\n");
    const std::string map =
        absl::StrCat("<graphml>\n<graph>\n<node id='b'/><node id='", name,
                     "'/>\n<edge source='b' target='", name, "'/>\n</graph></graphml>\n");
    Write("net.graphml", map);
    const std::string expected = Scenario("s.yaml", scenario);
    Write("net.graphml", Encoded(map));
    ASSERT_EQ(Scenario("s.yaml", Encoded(scenario)), expected);
    const std::string grid =
        absl::StrCat("% ", name, "\nmpc.version = '2';\nmpc.bus = [\n1 3 ", Number(),
                     " 0 0 0 1 1 0 230 1 1.1 0.9\n];\nmpc.gen = [1 0 0 0 0 1 100 1 999 0];\n"
                     "mpc.gencost = [2 0 0 2 14 0];\n");
    ASSERT_EQ(Scenario("c.m", Encoded(grid)), Scenario("c.m", grid));
  }
}

TEST_F(Dialects, LearningData) {
  const auto read = [&](const std::string& name, const std::string& bytes) {
    const absl::StatusOr<scenario::FitData> file = ReadDataFile(Write(name, bytes), {});
    EXPECT_TRUE(file.ok()) << file.status() << "\n" << bytes;
    return file.ok() ? std::pair(file->dataset.matrix.values, file->dataset.labels)
                     : std::pair<std::vector<double>, std::vector<double>>();
  };
  for (int run = 0; run < kRuns; ++run) {
    const Cells cells = {{"label", "a", "b"}, {"1", Number(), Number()}, {"0", Number(), Number()}};
    std::string sparse;
    for (const auto& row : std::span(cells).subspan(1)) {
      absl::StrAppend(&sparse, row[0], " 1:", row[1], " 2:", row[2], "\n");
    }
    const auto expected = read("clean", sparse);
    ASSERT_EQ(read("d.csv", Table(cells)), expected);
    ASSERT_EQ(read("d.txt", Encoded(sparse)), expected);
  }
}

}  // namespace
}  // namespace evenkeel::formats
