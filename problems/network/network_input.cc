#include "problems/network/network_input.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "problems/outcome.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

using LinkNumbers = absl::flat_hash_map<std::string, int>;

constexpr int kDefaultNetworkAgents = 4;
constexpr int kMostNetworkAgents = 100'000;

// Each link of a route with its coefficient. They are sorted, since the order of a message's map
// differs from process to process.
std::map<std::string, double> HopsOf(const v1::Route& route) {
  std::map<std::string, double> hops(route.coefficients().begin(), route.coefficients().end());
  for (const std::string& link : route.links()) hops[link] = 1;
  return hops;
}

absl::StatusOr<math::Curve> CurveOf(const v1::Flow& flow) {
  v1::Generator entry;
  if (flow.has_min()) entry.mutable_min()->add_values(flow.min());
  if (flow.has_max()) entry.mutable_max()->add_values(flow.max());
  const v1::Cost& written = *entry.mutable_cost() = flow.cost();
  for (const v1::Series* term : {&written.quadratic(), &written.linear(), &written.constant()}) {
    if (!term->file().empty()) return FieldError("cost", "takes numbers here, not a file");
  }
  EK_ASSIGN_OR_RETURN(math::Curve curve, devices::MakeCurve(entry));
  const auto* quadratic = std::get_if<math::Quadratic>(&curve.cost);
  const auto* softplus = std::get_if<math::Softplus>(&curve.cost);
  if (curve.min == curve.max || std::holds_alternative<math::LogUtility>(curve.cost) ||
      (quadratic != nullptr && quadratic->quadratic > 0) ||
      (softplus != nullptr && softplus->a > 0)) {
    return curve;
  }
  return FieldError("cost",
                    "must be strongly convex, so that a price decides the rate: give log_utility, "
                    "a quadratic above 0, or a softplus with a above 0");
}

// Checks links and flows, wherever a scenario lists them.
class NetworkChecker {
 public:
  // Without `whole`, a route may name links of other files.
  NetworkChecker(const ReadContext& context, bool whole) : context_(context), whole_(whole) {}

  template <typename Owner>
  absl::Status CheckLinks(const Owner& owner, const SourceNode* source) {
    for (int i = 0; i < owner.links_size(); ++i) {
      const v1::Link& link = owner.links(i);
      EK_RETURN_IF_ERROR(At(source).PlacedIn("links", i, "link " + Quoted(link.name()), Add(link)));
    }
    return absl::OkStatus();
  }

  template <typename Owner>
  absl::Status CheckFlows(const Owner& owner, const SourceNode* source) {
    for (int i = 0; i < owner.flows_size(); ++i) {
      const v1::Flow& flow = owner.flows(i);
      EK_RETURN_IF_ERROR(At(source).PlacedIn("flows", i, "flow " + Quoted(flow.name()), Add(flow)));
    }
    return absl::OkStatus();
  }

  size_t links() const { return links_.size(); }
  size_t flows() const { return flows_.size(); }

 private:
  ReadContext At(const SourceNode* source) const {
    return {context_.name, context_.reading, context_.overrides, context_.files, source};
  }

  static absl::Status AddName(const std::string& name, absl::flat_hash_set<std::string>& names) {
    EK_RETURN_IF_ERROR(devices::CheckName(name));
    return names.insert(name).second ? absl::OkStatus() : FieldError("name", "is already used");
  }

  absl::Status Add(const v1::Link& link) {
    EK_RETURN_IF_ERROR(AddName(link.name(), links_));
    if (!link.has_capacity()) return FieldError("capacity", "is missing");
    return CheckRanges(
        {{"capacity", true, link.capacity(), -devices::kLargestNumber, devices::kLargestNumber}});
  }

  absl::Status Add(const v1::Flow& flow) {
    EK_RETURN_IF_ERROR(AddName(flow.name(), flows_));
    const std::map<std::string, double> hops = HopsOf(flow.route());
    for (const std::string& link : flow.route().links()) {
      if (hops.size() == flow.route().links_size()) break;
      if (std::ranges::count(flow.route().links(), link) == 1) continue;
      return FieldError("route", absl::StrCat("has ", Quoted(link),
                                              " twice; to count it twice, write a map from link "
                                              "to coefficient"));
    }
    for (const auto& [link, coefficient] : hops) {
      if (whole_ && !links_.contains(link)) {
        std::vector<std::string> known(links_.begin(), links_.end());
        std::ranges::sort(known);
        return FieldError("route", UnknownWord("link", link, known));
      }
      EK_RETURN_IF_ERROR(CheckRanges(
          {{"route", true, coefficient, -devices::kLargestNumber, devices::kLargestNumber}}));
    }
    return CurveOf(flow).status();
  }

  const ReadContext& context_;
  bool whole_;
  absl::flat_hash_set<std::string> links_;
  absl::flat_hash_set<std::string> flows_;
};

absl::Status CheckNetwork(const ReadContext& context, const v1::Scenario& scenario) {
  const bool whole = context.whole();
  const bool shared = !scenario.links().empty() || !scenario.flows().empty();
  NetworkChecker checker(context, whole || shared);
  const auto source = [&](int i) {
    return context.root != nullptr ? context.root->Item("agents", i) : nullptr;
  };
  EK_RETURN_IF_ERROR(checker.CheckLinks(scenario, context.root));
  for (int i = 0; i < scenario.agents_size(); ++i) {
    const v1::Agent& agent = scenario.agents(i);
    if (shared && agent.links_size() + agent.flows_size() > 0) {
      return context.PlacedIn(
          "agents", i, AgentLabel(agent.name()),
          FieldError(agent.links().empty() ? "flows" : "links",
                     "cannot stand beside the scenario's; list all in one place or the other"));
    }
    EK_RETURN_IF_ERROR(checker.CheckLinks(agent, source(i).get()));
  }
  EK_RETURN_IF_ERROR(checker.CheckFlows(scenario, context.root));
  for (int i = 0; i < scenario.agents_size(); ++i) {
    EK_RETURN_IF_ERROR(checker.CheckFlows(scenario.agents(i), source(i).get()));
  }
  if (!whole || (checker.links() > 0 && checker.flows() > 0)) return absl::OkStatus();
  return FieldError(checker.links() == 0 ? "links" : "flows", "there are none; give at least one");
}

// Makes up the agents if there are none, and moves the top-level links and flows into them.
absl::Status DistributeToAgents(Input& input) {
  v1::Scenario& scenario = input.scenario;
  EK_RETURN_IF_ERROR(
      CheckRanges({{"agent_count", scenario.has_agent_count(),
                    static_cast<double>(scenario.agent_count()), 1, kMostNetworkAgents}}));
  if (scenario.agents().empty()) {
    const int count = scenario.has_agent_count()
                          ? scenario.agent_count()
                          : std::clamp(scenario.flows_size(), 1, kDefaultNetworkAgents);
    for (int i = 1; i <= count; ++i) {
      scenario.add_agents()->set_name(input.problem.names.emplace_back(absl::StrCat("agent", i)));
    }
  } else if (scenario.has_agent_count() && scenario.agent_count() != scenario.agents_size()) {
    return FieldError("agent_count", absl::StrCat("is ", scenario.agent_count(),
                                                  ", but agents has ", scenario.agents_size()));
  }
  scenario.clear_agent_count();
  const auto owner = [&](int64_t item, int items) {
    return scenario.mutable_agents(static_cast<int>(item * scenario.agents_size() / items));
  };
  for (int i = 0; i < scenario.links_size(); ++i) {
    owner(i, scenario.links_size())->add_links()->Swap(scenario.mutable_links(i));
  }
  for (int i = 0; i < scenario.flows_size(); ++i) {
    owner(i, scenario.flows_size())->add_flows()->Swap(scenario.mutable_flows(i));
  }
  scenario.clear_links();
  scenario.clear_flows();
  return absl::OkStatus();
}

void AddFlows(const v1::Agent& agent, LinkNumbers& numbers, std::vector<std::string>& links,
              std::vector<math::network::Flow>& flows) {
  for (const v1::Flow& written : agent.flows()) {
    math::network::Flow& flow =
        flows.emplace_back(math::network::Flow{written.name(), *CurveOf(written)});
    for (const auto& [link, coefficient] : HopsOf(written.route())) {
      if (coefficient == 0) continue;
      const auto [entry, added] = numbers.try_emplace(link, static_cast<int>(links.size()));
      if (added) links.push_back(link);
      flow.route.push_back({entry->second, coefficient});
    }
    std::ranges::sort(flow.route, {}, &math::network::Hop::link);
  }
}

}  // namespace

absl::Status CompleteNetwork(const ReadContext& context, Input& input) {
  v1::Scenario& scenario = input.scenario;
  EK_RETURN_IF_ERROR(CheckChoice("method", scenario.method(), {"auto", "prcd", "pcdm"}));
  if (scenario.method() == "auto" && scenario.has_tau()) {
    input.notes.emplace_back("tau applies to prcd and pcdm; auto moves every price in each step.");
  }
  if (scenario.method() != "auto" && !scenario.has_tau()) scenario.set_tau(1);
  const bool whole = context.whole();
  if (whole && (context.overrides.has_topology() ||
                (context.root != nullptr && context.root->Find("topology") != nullptr))) {
    input.notes.emplace_back("topology is not used: agents talk to those that share their links.");
  }
  EK_RETURN_IF_ERROR(CheckNetwork(context, scenario));
  EK_RETURN_IF_ERROR(DistributeToAgents(input));
  if (!whole) return absl::OkStatus();
  // The solver's set-up refuses a log utility that nothing bounds, so no step has to be taken.
  const absl::Status bounded =
      math::network::Solve(MakeNetwork(scenario), {.max_steps = 0}).status();
  return bounded.ok() ? bounded : Within(context.name, bounded);
}

std::vector<math::network::Flow> MakeFlows(const v1::Agent& agent,
                                           std::vector<std::string>& links) {
  LinkNumbers numbers;
  std::vector<math::network::Flow> flows;
  AddFlows(agent, numbers, links, flows);
  return flows;
}

math::network::Network MakeNetwork(const v1::Scenario& scenario) {
  math::network::Network made;
  LinkNumbers numbers;
  for (const v1::Agent& agent : scenario.agents()) {
    for (const v1::Link& link : agent.links()) {
      numbers[link.name()] = static_cast<int>(made.names.size());
      made.names.push_back(link.name());
      made.capacities.push_back(link.capacity());
    }
  }
  for (const v1::Agent& agent : scenario.agents()) AddFlows(agent, numbers, made.names, made.flows);
  return made;
}

math::BlockOptions MakeNetworkOptions(const v1::Scenario& scenario) {
  math::BlockOptions options{
      .tolerance = scenario.tolerance(), .seed = scenario.seed(), .threads = ThreadsOf(scenario)};
  if (scenario.method() != "auto") {
    options.method =
        scenario.method() == "prcd" ? math::BlockMethod::kPrcd : math::BlockMethod::kPcdm;
    options.tau = scenario.tau();
  }
  if (scenario.has_max_steps()) options.max_steps = scenario.max_steps();
  return options;
}

v1::Result NetworkResult(const math::network::Answer& answer, std::span<const std::string> links,
                         std::span<const double> capacities, std::span<const std::string> flows) {
  v1::Result result;
  SetStatus(answer, result);
  result.mutable_counts()->set_steps(answer.steps);
  const bool possible = answer.outcome != math::Outcome::kShortfall;
  if (possible && std::isfinite(answer.bound)) result.set_bound(answer.bound);
  if (answer.plan) {
    result.set_objective(answer.plan->cost);
    if (result.has_bound()) result.set_gap(math::RelativeGap(answer.plan->cost, answer.bound));
  } else if (possible) {
    result.add_notes("No rates that fit every link have been found yet.");
  }
  for (size_t j = 0; j < flows.size(); ++j) {
    v1::AgentPlan& flow = *result.add_agents();
    flow.set_name(flows[j]);
    if (answer.plan) flow.add_x(answer.plan->rates[j]);
  }
  for (size_t i = 0; i < links.size(); ++i) {
    v1::LinkLoad& link = *result.add_links();
    link.set_name(links[i]);
    link.set_capacity(capacities[i]);
    if (answer.plan) link.set_load(answer.plan->load[i]);
    if (possible) link.set_price(answer.prices[i]);
  }
  return result;
}

}  // namespace evenkeel::problems
