#include "formats/matpower/branches.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "formats/topology/wiring.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {
namespace {

// The first bus with a unit on the island that has the most units.
size_t MainBus(const PowerNetwork& network, const std::vector<int>& islands) {
  std::vector<size_t> units(islands.size());
  for (size_t bus = 0; bus < islands.size(); ++bus) {
    units[islands[bus]] += network.buses[bus].units.size();
  }
  const auto island = std::ranges::max_element(units) - units.begin();
  size_t bus = 0;
  while (islands[bus] != island || network.buses[bus].units.empty()) ++bus;
  return bus;
}

}  // namespace

absl::Status WireAlongBranches(PowerNetwork network, AgentSink& sink) {
  const math::Graph lines(static_cast<int>(network.buses.size()), network.lines);
  const std::vector<int> islands = lines.Parts();
  const size_t main_bus = MainBus(network, islands);
  std::vector<std::string> names = std::move(network.units);
  const size_t units = names.size();
  const auto where = [&](const PowerNetwork::Bus& bus) {
    return absl::StrCat(AgentLabel(names[bus.units.front()]), " on bus ", bus.number);
  };

  Wiring wiring;
  int cut_off = 0;
  for (size_t index = 0; index < network.buses.size(); ++index) {
    PowerNetwork::Bus& bus = network.buses[index];
    if (islands[index] != islands[main_bus]) {
      ++cut_off;
      if (bus.units.empty()) continue;
      return ErrorAt(sink.name(), bus.line,
                     absl::StrCat("topology branches: ", where(bus), " is not connected to ",
                                  where(network.buses[main_bus]),
                                  " by lines in service; solve each island as a case of its own, "
                                  "or choose another topology"));
    }
    wiring.Among(bus.units);
    if (!bus.units.empty()) continue;
    bus.units.push_back(static_cast<int>(names.size()));
    v1::Agent relay;
    relay.set_name(names.emplace_back("bus" + bus.number));
    relay.mutable_relay();
    EK_RETURN_IF_ERROR(sink.Add(relay, bus.line, nullptr));
  }
  for (const auto& [from, to] : lines.Edges()) {
    wiring.Between(network.buses[from].units, network.buses[to].units);
  }
  sink.SetTopology(wiring.ToTopology(names));

  if (names.size() > units) {
    sink.notes().push_back(
        absl::StrCat("Buses without a generator, which relay: ", names.size() - units, "."));
  }
  if (cut_off > 0) {
    sink.notes().push_back(absl::StrCat(
        "Buses that no line joins to a generator, whose demand counts all the same: ", cut_off,
        "."));
  }
  return absl::OkStatus();
}

}  // namespace evenkeel::formats
