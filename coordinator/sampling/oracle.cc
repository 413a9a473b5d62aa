#include "coordinator/sampling/oracle.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/machine/terms.h"
#include "runtime/machine/traits.h"

namespace evenkeel::coordinator {
namespace {

// How many trades an agent takes part in during a round, on average. It is enough to make the round
// trip to the coordinator a small part of a round.
constexpr size_t kTradesPerAgent = 32;
// An agent starts its draws one by one. Any left when the round is overdue would be lost, and the
// likeliest groups would then trade less than they should.
constexpr int kMostDrawsPerAgent = 64;

bool SameConstants(const math::design::Constants& a, const math::design::Constants& b) {
  return a.lipschitz == b.lipschitz && a.radius == b.radius && a.convexity == b.convexity;
}

}  // namespace

void Oracle::LayOut(const math::Graph& graph, const Books& books) {
  const v1::Terms& terms = books.terms();
  graph_.reset();
  if (runtime::TradesAlongPaths(terms) && terms.sampling() == v1::SAMPLING_ORACLE &&
      graph.size() > 1) {
    graph_ = graph;
  }
  designer_.Order(nullptr);
  ordered_.reset();
  design_.reset();
  holding_back_ = graph_.has_value();
  hold_back_until_.reset();
  draws_.assign(graph_ ? graph.size() : 0, {});
  overdue_at_ = runtime::kLongAgo;
}

bool Oracle::Advance(const Books& books, const MemberSessions& sessions, runtime::Time now) {
  if (graph_) Redesign(books, sessions, now);
  if (auto design = designer_.Take()) Adopt(std::move(design), books.terms());
  if (!graph_) return false;
  const runtime::Duration silence = books.timing().silence;
  if (!hold_back_until_) hold_back_until_ = now + silence;
  holding_back_ = holding_back_ && now < *hold_back_until_;
  if (design_ == nullptr || !RoundIsDue(books, sessions, now)) return false;
  overdue_at_ = now + silence;
  DrawRound();
  return true;
}

void Oracle::Redesign(const Books& books, const MemberSessions& sessions, runtime::Time now) {
  const math::design::Rule rule = runtime::ProbabilitiesOf(books.terms());
  if (ordered_ && rule.uniform()) return;
  const std::vector<const Member*> members = books.InOrder();
  std::vector<math::design::Constants> agents(members.size());
  for (size_t node = 0; node < members.size() && !rule.uniform(); ++node) {
    const Member& member = *members[node];
    const v1::Report* report = sessions.ReportOf(member);
    const bool current = report != nullptr && report->version() >= member.version();
    if (!current && !sessions.Silent(member.name(), now)) return;
    agents[node] =
        runtime::ConstantsOf(report != nullptr ? report->traits() : v1::Report::Traits());
  }
  if (std::ssize(members) != graph_->size() ||
      (ordered_ && std::ranges::equal(agents, *ordered_, SameConstants))) {
    return;
  }
  ordered_ = agents;
  auto order = std::make_unique<Designer::Design>(Designer::Design{
      .graph = *graph_, .agents = std::move(agents), .tau = books.terms().tau(), .rule = rule});
  order->names.reserve(members.size());
  for (const Member* member : members) order->names.push_back(member->name());
  designer_.Order(std::move(order));
}

void Oracle::Adopt(std::unique_ptr<Designer::Design> design, const v1::Terms& terms) {
  holding_back_ = false;
  if (!design->sampler.ok()) {
    design_.reset();
    log_.push_back({runtime::Level::kError, runtime::kCoordinator,
                    absl::StrCat("the oracle is silent, and agents draw their own paths: ",
                                 design->sampler.status().message())});
    return;
  }
  design_ = std::move(design);
  if (design_->rule.uniform()) return;
  log_.push_back({runtime::Level::kInfo, runtime::kCoordinator,
                  absl::StrCat("designed the probabilities ", terms.probabilities(), " for ",
                               design_->names.size(), " agents")});
}

bool Oracle::RoundIsDue(const Books& books, const MemberSessions& sessions,
                        runtime::Time now) const {
  bool done = true;
  bool wanted = false;
  for (const auto& [incarnation, member] : books.members()) {
    const v1::Report* report = sessions.Present(member, now);
    if (report == nullptr || member.state() != Member::STATE_ACTIVE) continue;
    done = done && report->oracle_round() == round_;
    wanted = wanted || (!report->stalled() && !report->paused());
  }
  return wanted && (done || now >= overdue_at_);
}

void Oracle::DrawRound() {
  ++round_;
  for (auto& draws : draws_) draws.Clear();
  const std::vector<std::string>& names = design_->names;
  for (size_t count = kTradesPerAgent * names.size() / design_->tau; count > 0; --count) {
    const std::span<const int> path = design_->sampler->Draw(random_);
    v1::Directive::Draw& draw = *draws_[path.front()].Add();
    for (const int node : path.subspan(1)) draw.add_route(names[node]);
    if (draws_[path.front()].size() == kMostDrawsPerAgent) break;
  }
}

void Oracle::FillDirective(const Member& member, const v1::Report& report,
                           v1::Directive& directive) const {
  if ((design_ == nullptr && !holding_back_) || member.position() >= draws_.size()) return;
  directive.set_oracle_round(round_);
  if (report.oracle_round() != round_) *directive.mutable_draws() = draws_[member.position()];
}

}  // namespace evenkeel::coordinator
