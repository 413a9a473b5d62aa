#include <google/protobuf/struct.pb.h>

#include <bit>
#include <cmath>

#include "evenkeel/v1/result.pb.h"
#include "formats/plan.h"
#include "formats/text/decode.h"
#include "formats/text/file.h"
#include "solver/base/number.h"
#include "solver/random.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using testing::HasSubstr;
using TextTest = FormatsTest;

std::string Decoded(const std::string& bytes) {
  std::vector<std::string> notes;
  const absl::StatusOr<std::string> text = DecodeText(bytes, "f", &notes);
  if (!text.ok()) return std::string(text.status().message());
  return *text + (notes.empty() ? "" : " (guessed)");
}

std::string Utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST_F(TextTest, DecodesEveryOrdinaryEncoding) {
  const std::string clean = "name\nü€🔋\n";
  EXPECT_EQ(Decoded("\uFEFFname\r\nü€🔋\r"), clean);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(Decoded(Utf16(u"\uFEFFname\r\nü€🔋\n", big_endian)), clean);
    EXPECT_EQ(Decoded(Utf16(u"name\nü€🔋\n", big_endian)), clean);
  }
  EXPECT_EQ(Decoded("gr\xFC\xDF \x80"), "grüß € (guessed)");
}

TEST_F(TextTest, RefusesWhatIsNotText) {
  EXPECT_EQ(Decoded("\uFEFF \r\n"), "f: the file is empty");
  EXPECT_THAT(Decoded("\x7F"
                      "ELF\2\1"),
              HasSubstr("not a text file"));
  EXPECT_THAT(Decoded("PK\3\4"), HasSubstr("a workbook"));
  EXPECT_THAT(Decoded(Utf16(u"\uFEFFname", false) + "x"), HasSubstr("damaged UTF-16"));
  EXPECT_THAT(Decoded("name\n\xC2\xE5\xF2\xE5\xF0"),
              HasSubstr("f:2: the text is in an unknown code"));
  EXPECT_THAT(std::string(ReadText(folder_).status().message()), HasSubstr("a folder"));
}

TEST_F(TextTest, NumbersSurviveWriting) {
  math::Random random(1);
  for (int i = 0; i < 10'000; ++i) {
    const double value = i % 2 == 0 ? std::bit_cast<double>(random.Bits())
                                    : random.Uniform(-1, 1) * std::pow(10, random.Below(24) - 8);
    if (std::isnan(value)) continue;
    ASSERT_EQ(ParseNumber(NumberText(value)), value);
  }
  for (const char* text : {"", "-", "--1", "+-1", "nan", ".nan", "0x10", "1_000", "1e999", "1 2"}) {
    EXPECT_EQ(ParseNumber(text), std::nullopt) << text;
  }
}

TEST_F(TextTest, MessagesSurviveWriting) {
  v1::Scenario scenario;
  scenario.set_seed(UINT64_MAX);
  scenario.set_max_steps(INT64_MAX);
  scenario.set_sense(v1::SENSE_AT_MOST);
  for (const char* name : {"a", "null", "~", "007", "x: [y], #\"\\", "🔋\u00A0\u0085\n", "<<"}) {
    v1::Agent& agent = *scenario.add_agents();
    agent.set_name(name);
    agent.mutable_share()->mutable_max()->add_values(math::kInfinity);
    agent.mutable_share()->mutable_cost()->add_points()->set_y(0.1);
    scenario.mutable_topology()->add_edges()->set_a(name);
  }
  for (const std::string& path :
       {Write("m.json", ToJson(scenario)), Write("m.yaml", ToYaml(scenario))}) {
    v1::Scenario read;
    ASSERT_EQ(ReadMessage(path, read), absl::OkStatus());
    EXPECT_EQ(read.DebugString(), scenario.DebugString());
  }
}

TEST_F(TextTest, MapsAndBooleans) {
  const std::string json = R"({"fields": {"a": {"bool_value": true}, "b": {"number_value": 2}}})";
  google::protobuf::Struct message;
  ASSERT_EQ(ReadMessage(Write("m.json", json), message), absl::OkStatus());
  EXPECT_TRUE(message.fields().at("a").bool_value());
  EXPECT_EQ(ToJson(message), json);
}

TEST_F(TextTest, PlansHoldNoFormulas) {
  v1::Result result;
  for (const char* name : {"=1+1", " @x", "a,\"b\"", "c"}) {
    v1::AgentPlan& agent = *result.add_agents();
    agent.set_name(name);
    agent.add_x(-1.5);
  }
  std::string csv;
  const Sink sink = [&](std::string_view text) {
    csv += text;
    return absl::OkStatus();
  };
  ASSERT_TRUE(WritePlanCsv(Plan::Of(result), sink).ok());
  EXPECT_EQ(
      csv, "agent,period,x\n\"'=1+1\",0,-1.5\n\"' @x\",0,-1.5\n\"a,\"\"b\"\"\",0,-1.5\nc,0,-1.5\n");
}

TEST_F(TextTest, AFailedWriteLeavesTheOldFile) {
  const std::string path = Write("plan.csv", "old");
  const absl::Status status = WriteFile(path, [](const Sink& sink) {
    EXPECT_TRUE(sink("half").ok());
    return absl::UnavailableError("disk full");
  });
  EXPECT_FALSE(status.ok());
  EXPECT_EQ(ReadText(path).value_or(""), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_), {}), 1);
}

// Read() checks that each outcome is a scenario or InvalidArgument.
TEST_F(TextTest, DamagedFilesAreReadOrRefused) {
  overrides_.mutable_total()->add_values(1);
  const std::vector<std::pair<std::string, std::string>> samples = {
      {"s.yaml",
       "agents:\n- {name: a, share: &s {max: 3, cost: {points: [[0, 0], [1, 2]]}}}\n- name: b\n  "
       "share: {<<: *s}\n"},
      {"s.json", R"({"agents": [{"name": "\u00e9", "generator": {"max": [1e2]}}]})"},
      {"g.csv", "name;max;linear\n\"a\";1.200,5;3\nb;;2\n"},
      {"c.m",
       "function m = c\nm.bus = [1 3 5 0 0];\nm.gen = [1 0 0 0 0 0 0 1 sqrt(81) 0];\n"
       "m.gencost = [2 0 0 2 1 0];\nif 0, m.gen(:, [2 3]) = 1; end\n"}};
  constexpr std::string_view kBytes = "[]{}()\"'\\,;:=&*-.% \n019e\xC3";
  math::Random random(1);
  for (const auto& [name, sample] : samples) {
    ASSERT_THAT(Read(name, sample), testing::StartsWith("problem"));
    for (int i = 0; i < 1000; ++i) {
      std::string text = sample;
      for (int edit = random.Below(3); edit >= 0; --edit) {
        text.replace(random.Below(text.size()), random.Below(4), random.Below(2),
                     kBytes[random.Below(kBytes.size())]);
      }
      EXPECT_THAT(Read(name, text), testing::AnyOf(testing::StartsWith("problem"),
                                                   testing::StartsWith("error: " + name)));
    }
  }
}

}  // namespace

}  // namespace evenkeel::formats
