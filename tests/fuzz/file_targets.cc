// Any file is either refused as bad input, with a message, or read. What was read is then written
// as JSON and as YAML, and must be read again as the same.

#include <cmath>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "formats/data/data_file.h"
#include "formats/message_text.h"
#include "problems/input.h"
#include "problems/read_input.h"
#include "solver/base/check.h"
#include "solver/scenario/each_series.h"
#include "tests/fuzz/targets.h"
#include "tests/scratch.h"

namespace evenkeel {
namespace {

std::string Saved(const std::string& name, const std::string& bytes) {
  static const Scratch scratch;
  const std::filesystem::path path = scratch.path() / name;
  std::filesystem::remove(path);
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

bool Taken(const absl::Status& status) {
  if (status.ok()) return true;
  const bool clear = absl::IsInvalidArgument(status) && !status.message().empty();
  if (!clear) std::cerr << status << "\n";
  EK_CHECK(clear);
  return false;
}

void CheckRoundTrip(const v1::Scenario& scenario) {
  for (const std::string& text : {formats::ToJson(scenario), formats::ToYaml(scenario)}) {
    v1::Scenario again;
    const absl::Status status = formats::ReadMessage(Saved("again.yaml", text), again);
    const bool same = status.ok() && formats::ToJson(again) == formats::ToJson(scenario);
    if (!same) std::cerr << status << "\n" << text << "\n" << formats::ToJson(again) << "\n";
    EK_CHECK(same);
  }
}

bool ReadsInput(const std::string& path, const v1::Scenario& overrides = {}) {
  const absl::StatusOr<problems::Input> input =
      problems::ReadInput(path, problems::Reading::kCluster, overrides);
  if (!Taken(input.status())) return false;
  if (input->scenario.ByteSizeLong() < 20'000) CheckRoundTrip(input->scenario);
  return true;
}

// It could name any file of the machine, and each kind of file has a target of its own.
bool NamesAFile(const std::string& path) {
  v1::Scenario scenario;
  if (!formats::ReadMessage(path, scenario).ok()) return false;
  bool found = !scenario.data().empty() || !scenario.topology().file().empty();
  const auto look = [&](const std::string& /*path*/, v1::Series& series) {
    found = found || !series.file().empty();
  };
  scenario::ForEachSeries(scenario, look);
  for (v1::Agent& agent : *scenario.mutable_agents()) {
    scenario::ForEachSeries(agent, look);
    found = found || !agent.data().empty();
  }
  return found;
}

bool ReadsScenario(const std::string& bytes) {
  const std::string path = Saved("site.yaml", bytes);
  return !NamesAFile(path) && ReadsInput(path);
}

std::vector<std::string> ScenarioSeeds() {
  std::vector<std::string> seeds = {
      R"({"total": [1, 2e1], "periods": 2, "agents": [{"name": "\u00e9\n"}]})",
      "agents: [{name: a, share: &s {max: .inf}}, {name: 'b', share: {<<: *s, min: -1}}]\n"};
  for (const char* folder : {"/examples", "/tests/scenarios"}) {
    for (const auto& file :
         std::filesystem::directory_iterator(EVENKEEL_SOURCE_DIR + std::string(folder))) {
      if (file.path().extension() != ".yaml") continue;
      std::ifstream stream(file.path());
      seeds.emplace_back(std::istreambuf_iterator<char>(stream), std::istreambuf_iterator<char>());
    }
  }
  std::ranges::sort(seeds);
  return seeds;
}

bool ReadsTable(const std::string& bytes) {
  v1::Scenario overrides;
  overrides.mutable_total()->add_values(1);
  return ReadsInput(Saved("units.csv", bytes), overrides);
}

bool ReadsSeries(const std::string& bytes) {
  Saved("meter.csv", bytes);
  const char* const loads = "\nperiods: 2\nagents: [{name: a, load: {demand: {file: meter.csv";
  const bool stamped = ReadsInput(
      Saved("site.yaml",
            std::string("start: 2025-10-26T01:00\ntimezone: Europe/Berlin") + loads + "}}}]"));
  return ReadsInput(Saved("site.yaml", loads + std::string(", column: kW}}}]"))) || stamped;
}

bool ReadsMatpower(const std::string& bytes) {
  v1::Scenario overrides;
  if (bytes.size() % 2 == 0) overrides.mutable_topology()->set_shape("branches");
  return ReadsInput(Saved("grid.m", bytes), overrides);
}

bool ReadsTopology(const std::string& bytes) {
  Saved("links", bytes);
  return ReadsInput(Saved("site.yaml",
                          "topology: {file: links}\nagents: [{name: a, share: {}}, "
                          "{name: b, share: {}}, {name: c d, share: {}}]"));
}

bool ReadsData(const std::string& bytes) {
  formats::DataOptions options;
  options.schema.set_loss(bytes.size() % 2 == 0 ? v1::LOSS_LOGISTIC : v1::LOSS_SQUARED);
  const absl::StatusOr<scenario::FitData> file =
      formats::ReadDataFile(Saved("data", bytes), options);
  if (!Taken(file.status())) return false;
  const auto& [matrix, labels] = file->dataset;
  const auto finite = [](double value) { return std::isfinite(value); };
  EK_CHECK(labels.size() == matrix.row_count && std::ranges::all_of(labels, finite));
  EK_CHECK(matrix.starts.back() == matrix.rows.size() &&
           std::ranges::all_of(matrix.values, finite));
  for (size_t k = 0; k < matrix.rows.size(); ++k) {
    EK_CHECK(matrix.rows[k] >= 0 && matrix.rows[k] < matrix.row_count);
    EK_CHECK(k == 0 || matrix.rows[k - 1] < matrix.rows[k] ||
             std::ranges::binary_search(matrix.starts, k));
  }
  return true;
}

auto Seeds(std::vector<std::string> seeds) {
  return [seeds = std::move(seeds)] { return seeds; };
}

}  // namespace

std::vector<FuzzTarget> FileTargets() {
  using std::string_literals::operator""s;
  return {
      {"scenario", ReadsScenario, ScenarioSeeds},
      {"table", ReadsTable,
       Seeds({"name,min,max,linear\na,0,5,1.5\n\"b, \"\"c\"\"\",,7,2\n",
              "sep=;\r\nUnits\r\n\r\nName;Max;Quadratic\r\nM\xFCller;1.234,5;0,25\r\n",
              "\xFF\xFEn\0a\0m\0e\0\t\0m\0a\0x\0\n\0a\0\t\0002\0"s})},
      {"series", ReadsSeries,
       Seeds({"kW\n1.5\n2\n", "t,kW\n2025-10-26T01:00+02:00,1\n2025-10-26T02:00+02:00,2\n",
              "Tag;von;bis;kW\n26.10.2025;01:00;02:00;1,5\n26.10.2025;02:00;02:00;2\n",
              "Slot,kW\n26/10/2025 00:30 - 26/10/2025 01:30,4\n26/10/2025 01:30 - 26/10/2025 "
              "09:00,5\n",
              "t\tkW\n26 Oct 2025 1:00 AM\t3\n26 Oct 2025 2:00 AM\t4\n26 Oct 2025 2:00 AM\t5\n"})},
      {"matpower", ReadsMatpower,
       Seeds({"function mpc = c\nmpc.version = '2'; % two buses\n%{\nnote\n%}\nmpc.baseMVA = 100;\n"
              "mpc.bus = [1 3 50/3 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 2*(4+1) 0 0 0 1 1 0 230 1 1.1 "
              "0.9];\n"
              "mpc.gen = [\n1 0 0 9 -9 1 100 1 80 0\n2, 0 0 9 -9 1 100 1 ...\n Inf 5;];\n"
              "mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];\n"
              "mpc.gencost = [2 0 0 3 0.1 14 0 0; 1 0 0 2 0 0 10 2e2];\n"
              "mpc.bus_name = {'a'; 'b''s'};\nmpc.branch(:, 6) = 9;\n"})},
      {"topology", ReadsTopology,
       Seeds(
           {"from,to,km\na,b,1\nb,\"c d\",2 # last\n", "a b {}\nb c d {'weight': 1}\n",
            R"(<?xml version="1.0" encoding="UTF-8"?><graphml><key id="k" for="node" attr.name="label"/>)"
            R"(<graph><node id="a"/><node id="1"><data key="k">b</data></node><node id="2">)"
            R"(<graph><node id="c d"/></graph></node><edge source="a" target="1"/>)"
            R"(<edge source="1" target="2"/><edge source="2" target="c d"/></graph></graphml>)"})},
      {"data", ReadsData,
       Seeds({"# c\n+1 qid:1 1:0.5 3:-2e0\n-1\t2:1 \r\n1 0:1\n",
              "a;label;b\n1,5;1;true\n2;0;false\n", ",a,label\n0,1.25,4\n1,\"2\",2\n"})},
  };
}

}  // namespace evenkeel
