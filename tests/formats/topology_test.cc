#include "absl/strings/str_cat.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

using ::testing::HasSubstr;

class TopologyTest : public FormatsTest {
 protected:
  void ExpectOnMaps(const std::string& file, const std::vector<Case>& cases) const {
    const std::string scenario =
        absl::StrCat("topology: {file: ", file, "}\nagents:\n- {name: Bern, share: {}}\n",
                     "- {name: New York, share: {}}\n- {name: Zürich, share: {}}\n");
    for (const auto& [text, expected] : cases) {
      Write(file, text);
      EXPECT_THAT(Read("s.yaml", scenario), HasSubstr(expected)) << text;
    }
  }
};

constexpr char kLineOfCities[] = R"({edges: [[Bern, "New York"], ["New York", "Zürich"]]})";

// Node i has the id i, and an edge is two digits.
std::string ZooMap(const std::vector<std::string>& labels, const std::vector<std::string>& edges) {
  std::string text = R"(<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key attr.name="label" for="graph" id="d0"/><key attr.name="label" for="node" id="d1"/>
<graph edgedefault="undirected"><data key="d0">Bern</data>
)";
  for (size_t id = 0; id < labels.size(); ++id) {
    absl::StrAppend(&text, "<node id=\"", id, R"("><data key="d1">)", labels[id],
                    "</data></node>\n");
  }
  for (const std::string& edge : edges) {
    absl::StrAppend(&text, "<edge source=\"", edge.substr(0, 1), "\" target=\"", edge.substr(1),
                    "\"/>\n");
  }
  return text + "</graph></graphml>\n";
}

std::string AsUtf16(const std::string& latin) {
  std::string bytes = "\xFF\xFE";
  for (const char byte : latin) bytes += {byte, '\0'};
  return bytes;
}

TEST_F(TopologyTest, GraphMlHoweverItIsSaved) {
  const std::string latin = ZooMap({"Bern", "New York", "Z\xFCrich"}, {"01", "21"});
  ExpectOnMaps(
      "net.xml",
      {{ZooMap({"Bern", "New York", "Zürich"}, {"01", "10", "12", "12", "22"}), kLineOfCities},
       {ZooMap({"\n Bern ", "<![CDATA[New York]]>", "Z&#252;rich"}, {"01", "12"}), kLineOfCities},
       {latin, kLineOfCities},
       {AsUtf16(latin), kLineOfCities},
       {R"(<!-- by hand --><g:graphml xmlns:g="x"><g:graph><g:edge source="Bern" target="New York"/>
           <g:node id="Bern"/><g:node id="New York"/><g:node id="n"><g:data><y:ShapeNode>
           <y:NodeLabel>Zürich</y:NodeLabel></y:ShapeNode></g:data></g:node>
           <g:edge source="n" target="New York"/></g:graph></g:graphml>)",
        kLineOfCities}});
}

TEST_F(TopologyTest, AgentsTakeTheirPlacesOnAMap) {
  const std::string twice = ZooMap({"Bern", "New York", "New York", "Zürich"}, {"01", "23"});
  const std::string routed =
      ZooMap({"Bern", "None", "None", "New York", "Zürich", "None"}, {"01", "12", "23", "34"});
  const std::string strange = ZooMap({"x", "y", "z"}, {"01", "12"});
  ExpectOnMaps("net.graphml", {{twice, kLineOfCities},
                               {twice, R"(repeats labels, such as "New York")"},
                               {routed, kLineOfCities},
                               {routed, "only route: 3 of 6"},
                               {strange, kLineOfCities},
                               {strange, "take its nodes in order"}});
}

TEST_F(TopologyTest, RefusesBrokenMaps) {
  const std::vector<std::string> cities = {"Bern", "New York", "Zürich"};
  const std::string whole = ZooMap(cities, {"01", "12"});
  ExpectOnMaps(
      "net.graphml",
      {{ZooMap({"Bern", "New York", "Zurich"}, {"01", "12"}), R"(the nearest is "Zurich")"},
       {ZooMap(cities, {"01"}), R"(agent "Zürich" is not connected)"},
       {ZooMap(cities, {}), "no agents are connected"},
       {ZooMap(cities, {"01", "17"}), R"(net.graphml:9: edge: its target is "7")"},
       {absl::StrReplaceAll(whole, {{"id=\"2\"", "id=\"1\""}}), R"(:7: node: the id "1" is)"},
       {whole.substr(0, whole.size() - 30), "broken XML"},
       {"<gexf/>", R"(expected GraphML, found "gexf")"},
       {"<graphml/>", "has no nodes"}});
}

TEST_F(TopologyTest, EdgeListsWithSpacesInNames) {
  ExpectOnMaps("net.edges",
               {{"Bern New York\nNew York Zürich {'LinkLabel': '10 G'}\n", kLineOfCities},
                {"Bern New York 2.5\nNew York  Zürich # far\n", kLineOfCities},
                {"km;a;b\n9;Bern;New York\n8;New York;Zürich\n", kLineOfCities},
                {"Bern,New York,9\nBern,Zurich,8\n", R"(:2: unknown agent "Zurich")"},
                {"Bern New York\nBern New York Zürich\n", "net.edges:2: expected"}});
}

// Buses 2 and 5 have no unit, bus 3 has two, and bus 4 is isolated. The line from 1 to 3 is out.
constexpr char kFiveBuses[] = R"(function mpc = five
mpc.bus = [1 3 50 0 0; 2 1 0 0 0; 3 2 0 0 0; 4 4 0 0 0; 5 1 9 0 0];
mpc.gen = [1 0 0 0 0 1 100 1 80 0; 3 0 0 0 0 1 100 1 80 0; 3 0 0 0 0 1 100 1 80 0];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 20 0; 2 0 0 2 30 0];
mpc.branch = [
  1 2 0 0 0 0 0 0 0 0 1;
  2 1 0 0 0 0 0 0 0 0 1;
  2 3 0 0 0 0 0 0 0 0 1;
  1 3 0 0 0 0 0 0 0 0 0;
  1 4 0 0 0 0 0 0 0 0 1;
];
)";

TEST_F(TopologyTest, BranchesOfACase) {
  overrides_.mutable_topology()->set_shape("branches");
  const std::string split = absl::StrReplaceAll(kFiveBuses, {{"2 3 0", "2 5 0"}});
  ExpectAll(
      "c.m",
      {{kFiveBuses, "{edges: [[gen1, bus2], [gen2, gen3], [gen2, bus2], [gen3, bus2]]}"},
       {kFiveBuses, "  - {name: bus2, relay: {}}\nmethod"},
       {kFiveBuses, "total: 59\n"},
       {split, R"(agent "gen1" on bus 1 is not connected to agent "gen2" on bus 3)"},
       {split + "mpc.dcline = [5 3 1];", "[gen2, bus5]"},
       {absl::StrReplaceAll(kFiveBuses, {{"1 4 0", "1 8 0"}}), "c.m:10: mpc.branch: there is no"},
       {std::string(kFiveBuses) + "mpc.branch(:, BR_X) = 2;", "[gen1, bus2]"},
       {std::string(kFiveBuses) + "mpc.branch(1, BR_STATUS) = 0;", "error: c.m:12"}});
  ExpectAll("s.yaml",
            {{"agents: [{name: a, share: {}}]", "--topology: branches needs a MATPOWER"}});
}

}  // namespace
}  // namespace evenkeel::formats
