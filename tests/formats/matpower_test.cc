#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using MatpowerTest = FormatsTest;

// Bus 7 is isolated. Unit 2 is out of service, unit 3 a dispatchable load, and unit 4 on bus 7.
constexpr const char* kCase = R"(function mpc = small
mpc.bus = [
  1 3 50 9 2 0;
  7 4 30 9 0 0;
];
mpc.gen = [
  1 0 0 9 -9 1 100 1 80 10;
  1 0 0 9 -9 1 100 0 80 10;
  1 0 0 9 -9 1 100 1 0 -20;
  7 0 0 9 -9 1 100 1 80 10;
];
mpc.gencost = [
  2 0 0 3 0.5 20 7 0;
  2 0 0 4 1 1 1 1;
  1 0 0 2 -20 -900 0 0;
  2 0 0 1 5 0 0 0;
];
)";

std::string With(const std::string& from, const std::string& to) {
  std::string text = absl::StrReplaceAll(kCase, {{from, to}});
  EXPECT_NE(text, kCase);
  return text;
}

std::string Then(const std::string& code) { return kCase + code; }

TEST_F(MatpowerTest, ReadsUnitsInService) {
  ExpectAll(
      "c.m",
      {{kCase, "total: 52\n"},
       {kCase,
        "agents:\n"
        "  - {name: gen1, generator: {min: 10, max: 80, cost: {quadratic: 0.5, linear: 20, "
        "constant: 7}}}\n"
        "  - {name: gen3, generator: {min: -20, max: 0, cost: {points: [[-20, -900], [0, 0]]}}}\n"
        "method"},
       {kCase, "DC lines are not modelled"},
       {With("1 80 10", "1 Inf -Inf"), "min: -.inf, max: .inf"},
       {With("3 0.5 20 7 0", "2 20 7 99 99"), "{quadratic: 0, linear: 20, constant: 7}"}});
}

TEST_F(MatpowerTest, ReadsTheSameHoweverItIsWritten) {
  const std::string clean = Read("c.m", kCase);
  for (const std::string& text : {
           With(";\n", "\n"),
           With(";\n", "; % it's ]; 50%\r\n"),
           With(" 9 ", ", 9,"),
           With(" 100 ", " ... and more\n 100 "),
           With(" 9 ", " 135/sqrt(3) "),
           With(" 9 ", " unknown(1, 2) "),
           With("1 80 10", "1 100 - 20 +2^2*5/2"),
           With(" 50 ", " 5d1 "),
           With("mpc", "grid"),
           With("function mpc = small\n", ""),
           With("3 0.5 20 7 0", "4 0 0.5 20 7"),
           With("5 0 0 0;\n", "5 0 0 0;\n2 0 0 1 9; 2 0 0 1 9; 2 0 0 1 9; 2 0 0 1 9\n"),
           absl::StrReplaceAll(
               kCase, {{"mpc.", ""}, {"mpc", "[baseMVA, bus, gen, branch, areas, gencost]"}}),
           With("mpc.bus =", "buses =") + "mpc.bus = buses;",
           Then("%{\n%{\n%}\nmpc.bus = [];\n%}\n"),
           Then("mpc.bus_name = {'it''s ] 100%'; \"b\"};\nx = mpc.bus';"),
           Then("[PQ, PV, PD] = idx_bus;\nmpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [3 4]) / 2;"),
           Then("mpc.bus(:, QD) = mpc.bus(:, PD) * 0.3;\nmpc.gen(2, QMAX:QMIN) = 0;"),
           Then("fixed = 0;\nif fixed\n  mpc.gen(k, PMIN) = mpc.gen(k, PG);\nend\n"),
           Then("return\nmpc.bus = [];"),
           Then("end\nfunction mpc = other\nmpc.bus = [];"),
       }) {
    EXPECT_EQ(Read("c.m", text), clean) << text;
  }
}

TEST_F(MatpowerTest, RefusesCodeThatChangesWhatIsRead) {
  for (const std::string code : {
           "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
           "mpc.bus(:, 3) /= 1000;",
           "mpc.bus(:, QD) = [];",
           "mpc.bus(9) = 0;",
           "mpc.gen(1, column) = 0;",
           "mpc.gen = mpc.gen(1:2, :);",
           "mpc.gencost(:, 6) = 1;",
           "mpc = scale_load(2, mpc);",
           "for i = 1:2, mpc.gen(i, PMAX) = 5; end",
           "if 0, x = 1; else mpc.gen(1, PMAX) = 5; end",
           "if nargin, mpc.bus = [1 3 9 9 9]; end",
           "eval('mpc.bus = 0');",
       }) {
    ExpectAll("c.m", {{Then(code), "error: c.m:18: \"" + code + "\" changes what dispatch reads"}});
  }
}

TEST_F(MatpowerTest, RefusesBrokenCases) {
  ExpectAll(
      "c.m",
      {{With("gencost", "other"), "mpc.gencost is missing"},
       {With("3 0.5 20 7 0", "4 1 0.5 20 7"), R"(c.m:13: mpc.gencost: agent "gen1": a polynomial)"},
       {With("3 0.5 20 7 0", "5 0 0.5 20 7"), "the row must hold that many terms"},
       {With("0.5", "-0.5"), R"(c.m:13: agent "gen1": generator.cost.quadratic)"},
       {With("  2 0 0 1 5 0 0 0;\n", ""), "has 3 rows, but needs one for each of the 4"},
       {With(" 50 ", " NaN "), "c.m:3: mpc.bus: column 3 is not a number"},
       {With(" 30 ", " 30,5 "), "c.m:4: mpc.bus: this row has 7 columns"},
       {With("  7 0 0", "  8 0 0"), "c.m:10: mpc.gen: there is no bus 8"},
       {std::string(kCase, 100), "c.m:6: a bracket after \"mpc.gen\" is never closed"}});
}

}  // namespace

}  // namespace evenkeel::formats
