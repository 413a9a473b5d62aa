#include "coordinator/oracle.h"

#include <utility>

#include "wire/terms.h"

namespace evenkeel {
namespace {

// Enough that the round trip to the coordinator is a small part of a round.
constexpr size_t kDrawsPerAgent = 16;

}  // namespace

void Oracle::LayOut(const Graph& graph, const Books& books) {
  sampler_.reset();
  const v1::Terms& terms = books.terms();
  if (!TradesAlongPaths(terms) || terms.sampling() != v1::SAMPLING_ORACLE) return;
  graph_ = graph;
  names_.clear();
  for (const Member* member : books.InOrder()) names_.push_back(member->name());
  draws_.assign(names_.size(), {});
  overdue_at_ = kLongAgo;
  absl::StatusOr<PathSampler> sampler = PathSampler::Make(graph_, terms.tau());
  if (sampler.ok()) sampler_ = *std::move(sampler);
}

bool Oracle::Advance(const Books& books, const Attendance& attendance, Time now) {
  if (!sampler_) return false;
  bool done = true;
  bool wanted = false;
  for (const auto& [incarnation, member] : books.members()) {
    const v1::Report* report = attendance.Present(member, now);
    if (report == nullptr || member.state() != Member::STATE_ACTIVE) continue;
    done = done && report->oracle_round() == round_;
    wanted = wanted || (!report->stalled() && !report->paused());
  }
  if (!wanted || (!done && now < overdue_at_)) return false;
  ++round_;
  overdue_at_ = now + Timing(books.terms()).silence;
  for (auto& draws : draws_) draws.Clear();
  for (size_t count = 0; count < kDrawsPerAgent * names_.size(); ++count) {
    const std::span<const int> path = sampler_->Draw(random_);
    v1::Directive::Draw& draw = *draws_[path.front()].Add();
    for (const int node : path.subspan(1)) draw.add_route(names_[node]);
  }
  return true;
}

void Oracle::Direct(const Member& member, const v1::Report& report,
                    v1::Directive& directive) const {
  if (!sampler_ || member.position() >= draws_.size()) return;
  directive.set_oracle_round(round_);
  if (report.oracle_round() != round_) *directive.mutable_draws() = draws_[member.position()];
}

}  // namespace evenkeel
