#include "absl/strings/str_cat.h"
#include "problems/read_input.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using ScenarioTest = FormatsTest;

std::string OneAgent(const std::string& fields) { return "agents:\n- {name: a, " + fields + "}\n"; }
std::string WithCost(const std::string& cost) {
  return OneAgent("generator: {max: 9, cost: {" + cost + "}}");
}
std::string Named(const std::string& name) {
  return "agents:\n- name: " + name + "\n  generator: {}\n";
}
std::string Trio() {
  return "agents: [{name: a, generator: &g {}}, {name: b, generator: *g}, {name: c d, generator: "
         "*g}]\n";
}

TEST_F(ScenarioTest, FillsInDefaults) {
  EXPECT_EQ(Read("s.yaml", OneAgent("generator: {}"), problems::Reading::kProblem),
            "problem: allocation\nperiods: 1\nperiod_hours: 1\ntotal: 0\nsense: equal\n"
            "topology: expander\nmethod: auto\ntau: 2\nprobabilities: uniform\nsampling: local\n"
            "tolerance: 1e-06\nseed: 1\n");
}

TEST_F(ScenarioTest, BuildsOneCurveAPeriod) {
  const auto input = problems::ParseScenario(
      "periods: 2\ntotal: [3, 4]\nagents:\n- {name: g, generator: {max: [5, 6], cost: {linear: "
      "7}}}\n"
      "- {name: s, share: {weight: -2, cost: {quadratic: [1, 8]}}}",
      "text", problems::Reading::kProblem);
  ASSERT_TRUE(input.ok()) << input.status();
  EXPECT_THAT(input->problem.total, ElementsAre(3, 4));
  const math::Curve& generator = input->problem.devices[0].curves[1];
  EXPECT_EQ(generator.min, 0);
  EXPECT_EQ(generator.max, 6);
  EXPECT_EQ(std::get<math::Quadratic>(generator.cost).linear, 7);
  const math::Curve& share = input->problem.devices[1].curves[1];
  EXPECT_EQ(share.min, -math::kInfinity);
  EXPECT_EQ(share.weight, -2);
  EXPECT_EQ(std::get<math::Quadratic>(share.cost).quadratic, 8);
}

TEST_F(ScenarioTest, NamesStayText) {
  ExpectAll("s.yaml", {{Named("007"), R"(name: "007")"},
                       {Named("no"), R"(name: "no")"},
                       {Named("null"), R"(name: "null")"},
                       {Named("1e3"), R"(name: "1e3")"},
                       {Named("発電所 ../$HOME"), R"(name: "発電所 ../$HOME")"},
                       {Named(std::string(256, 'x')), "name: xxx"},
                       {Named(std::string(257, 'x')), "longer than 256 bytes"},
                       {Named(R"("\e[2J")"), R"(s.yaml:2: name: "\u001b[2J" holds a character)"},
                       {Named("' '"), "s.yaml:2: name: every agent needs one"}});
}

TEST_F(ScenarioTest, RefusalsNameThePlaceAndTheRule) {
  ExpectAll(
      "s.yaml",
      {{"agents:\n- name: a\n  generator:\n    max: 3\n    min: 9\n",
        R"(s.yaml:5: agent "a": generator.min: is 9, but must not be above max, 3)"},
       {OneAgent("generator: {maks: 3}"),
        R"(s.yaml:2: agent "a": generator: unknown field "maks"; the nearest is "max")"},
       {OneAgent("generator: {max: 3, max: 4}"), "generator.max: is given twice"},
       {OneAgent("generator: {max: .nan}"), "generator.max: expected a number"},
       {OneAgent("generator: {max: 1,5}"), "written with a point and no commas"},
       {OneAgent("generator: {max: []}"), "generator.max: expected a number"},
       {OneAgent("generator: {max: [1, 2]}"), "generator.max: has 2 values, but periods is 1"},
       {OneAgent("generator: {min: .inf}"), "generator.min: must be below"},
       {OneAgent("generator: {}, share: {}"), "share: cannot stand beside generator"},
       {OneAgent("fallback: 0"), R"(agent "a": has no device)"},
       {OneAgent("share: {weight: 0}"), "share.weight: must not be 0"},
       {OneAgent("share: {max: 0, cost: {log_utility: 1}}"),
        "share.max: is 0, but must be above 0"},
       {OneAgent("fallback: 1, share: {min: 2}"), "fallback: is 1, but must be 0 (off) or between"},
       {"periods: 2\n" + OneAgent("generator: {min: [0, 2], max: 1}"), "max, 1 (period 1)"},
       {WithCost("quadratic: -1"), "cost.quadratic: is -1, but must not be negative"},
       {WithCost("linear: .inf"), "cost.linear: is inf, but must be finite"},
       {WithCost("log_utility: -1"), "cost.log_utility: is -1, but must be above 0"},
       {WithCost("softplus: {a: -1}"), "cost.softplus.a: is -1"},
       {WithCost("points: [[0, 0], [1, 5], [2, 6]]"), "convex"},
       {WithCost("points: [[0, 0], [1, 5, 2]]"), "cost.points item 2: expected [x, y]"},
       {WithCost("linear: 1, log_utility: 1"), "cost: mixes forms"},
       {"total:\n" + Trio(), "s.yaml:1: total: has no value"},
       {"sense: most\n" + Trio(), "sense: expected one of equal, at_most"},
       {"periods: 1.5\n" + Trio(), "periods: expected a whole number"},
       {"\ntolerance: 0\n" + Trio(), "s.yaml:2: tolerance: is 0, but must be at least"},
       {Named("a") + "- {name: a, share: {}}",
        R"(s.yaml:4: agent "a": name: is already used on line 2)"},
       {"total: 3\n", "agents: there are none"},
       {"total: 5\nsense: at_most\nrelease_after: 9\n" + OneAgent("fallback: 6, generator: {}"),
        "fallbacks, which add up to 6"}});
}

TEST_F(ScenarioTest, RefusesWhatThisVersionLacks) {
  const std::string lacks = "is not supported by this version";
  ExpectAll("s.yaml",
            {{"data: x\nproblem: routing\n", lacks},
             {"method: admm\n" + Trio(), lacks},
             {"probabilities: best\n" + Trio(), "must be uniform, lipschitz, power:ALPHA"}});
}

TEST_F(ScenarioTest, AnchorsAndMergeKeys) {
  ExpectAll("s.yaml", {{"agents:\n- {name: a, generator: &g {min: 1, max: 2}}\n"
                        "- {name: b, generator: {max: 5, <<: [*g, {min: 4}]}}",
                        "{name: b, generator: {min: 1, max: 5}}"},
                       {"---\n" + Named("a") + "---\n", "name: a"},
                       {Named("a") + "---\ntotal: 3\n", "s.yaml:5: a second YAML document"},
                       {"agents: &x [*x]", "inside its own anchor"},
                       {"total: !env TOTAL", "the tag \"!env\""},
                       {",", "not valid YAML"}});
}

TEST_F(ScenarioTest, RefusesBombs) {
  std::string aliases = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 30; ++i) {
    absl::StrAppend(&aliases, "a", i, ": &a", i, " [*a", i - 1, ", *a", i - 1, "]\n");
  }
  const std::string deep = std::string(10'000, '[') + std::string(10'000, ']');
  ExpectAll("s.yaml", {{aliases, "aliases expand to more than"}, {deep, "nesting is deeper"}});
  ExpectAll("s.json", {{deep, "nesting is deeper"}});
}

TEST_F(ScenarioTest, Json) {
  const auto named = [](const std::string& name) {
    return "{\n\t\"agents\":[{\"name\":\"" + name + "\",\t\"generator\":{\"max\":null}}]\n}";
  };
  ExpectAll("s.yaml", {{named(R"(\ud83d\udd0b\/\u00e9)"), R"({name: "🔋/é", generator: {}})"}});
  ExpectAll("s.json", {{named(R"(\ud83d)"), "s.json:2: not valid JSON: a broken \\ escape"},
                       {"{\"total\": 1\n\"tau\": 2}", "s.json:2: not valid JSON: expected a comma"},
                       {"{\"total\": NaN}", "total: expected a number"},
                       {"{\"agents\": [", "found the end of the file"},
                       {"{} {}", "expected the end of the file"}});
}

TEST_F(ScenarioTest, Topologies) {
  const std::string path = R"(topology: {edges: [[a, b], [b, "c d"]]})";
  ExpectAll("s.yaml",
            {{path + "\n" + Trio(), path},
             {"topology: rnig\n" + Trio(), R"(the nearest is "ring")"},
             {"topology: {edges: [[b, c d]]}\n" + Trio(), R"(agent "a" is not connected)"},
             {"topology: {edges: [[a, z]]}\n" + Trio(), R"(unknown agent "z")"},
             {"topology: {edges: []}\n" + Trio(), "no agents are connected"},
             {"topology: {shape: ring, file: x}\n" + Trio(), "give one of"},
             {"topology: {file: gone}\n" + Trio(), "s.yaml:1: topology.file: gone: cannot read"}});
  for (const auto& [edges, expected] :
       std::vector<Case>{{"a  b # first\n\nb \"c d\" {}\n", path},
                         {"from;to;km\r\na;b;3\r\nb;c d;4\r\n", path},
                         {"a,b\nb,e\n", R"(edges.txt:2: unknown agent "e")"},
                         {"a,b,c d\n", "edges.txt:1: expected the names of two agents"}}) {
    Write("edges.txt", edges);
    EXPECT_THAT(Read("s.yaml", "topology: {file: edges.txt}\n" + Trio()), HasSubstr(expected));
  }
}

TEST_F(ScenarioTest, OverridesReplaceFields) {
  ASSERT_TRUE(ReadFlag("total", "7", overrides_).ok());
  ASSERT_TRUE(ReadFlag("sense", "equal", overrides_).ok());
  ASSERT_TRUE(ReadFlag("topology", "star", overrides_).ok());
  EXPECT_THAT(Read("s.yaml", "total: 3\nsense: at_most\ntopology: {edges: [[a, b]]}\n" + Trio()),
              HasSubstr("total: 7\nsense: equal\ntopology: star\n"));
  overrides_.set_max_steps(-1);
  EXPECT_EQ(Read("s.yaml", Trio()), "error: --max-steps: is -1, but must be at least 0");
}

TEST_F(ScenarioTest, PartialReadings) {
  EXPECT_THAT(Read("s.yaml", "name: a\nshare: {cost: {linear: 1}}", problems::Reading::kDevices),
              HasSubstr("- {name: a, share: {cost: {linear: 1}}}"));
  const auto roster = problems::ParseScenario("agents: [{name: a}, {name: b, share: {}}]", "text",
                                              problems::Reading::kRoster);
  ASSERT_TRUE(roster.ok()) << roster.status();
  EXPECT_THAT(roster->problem.names, ElementsAre("a", "b"));
  EXPECT_TRUE(roster->problem.devices.empty());
}

}  // namespace

}  // namespace evenkeel::formats
