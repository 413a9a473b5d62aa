// The part of Agent that tells the coordinator how it stands.

#include <algorithm>
#include <optional>

#include "agent/agent.h"
#include "runtime/machine/rounding.h"
#include "runtime/machine/traits.h"
#include "solver/allocation/storage.h"

namespace evenkeel::agent {

Agent::Summary Agent::Summarise(runtime::Time now) const {
  Summary summary{.holding = ledger_.holding(),
                  .first_period = first_period(),
                  .revision = inputs_.revision(),
                  .state = publisher_.state()};
  if (!dealer_) return summary;
  summary.links = links_->revision();
  summary.clearing = dealer_->finding().clearing();
  summary.oracle_round = dealer_->oracle_round();
  summary.busy = dealer_->busy();
  summary.unsettled = dealer_->unsettled();
  summary.stalled = dealer_->stalled();
  summary.paused = dealer_->paused(now);
  return summary;
}

v1::Envelope Agent::MakeReport(const Summary& summary, runtime::Time now) const {
  v1::Envelope envelope = Letterhead();
  v1::Report& report = *envelope.mutable_report();
  const v1::Assignment& assignment = ledger_.assignment();
  report.set_address(options_.address);
  report.set_ledger(assignment.ledger());
  report.set_version(assignment.version());
  if (MayHandOver()) report.set_recalled_by(ledger_.recalled_by());
  if (ledger_.seated() && contact_.ledger() != 0 && contact_.ledger() != assignment.ledger()) {
    *report.mutable_assignment() = assignment;
  }
  runtime::Fill(report.mutable_holding(), summary.holding);
  for (const auto& neighbour : assignment.neighbours()) {
    if (!neighbour.closing()) continue;
    *report.add_closed() = ledger_.account(neighbour.edge());
    report.mutable_closed()->rbegin()->set_edge(neighbour.edge());
  }
  *report.mutable_fallback_need() = FallbackToReport().values();
  report.set_first_period(summary.first_period);
  if (const std::optional<double> moment = Moment(now)) report.set_moment(*moment);
  report.set_can_roll(true);
  report.set_revision(summary.revision);
  if (receipt_.ticket() != 0) *report.mutable_receipt() = receipt_;
  report.set_state(summary.state);
  report.set_busy(summary.busy);
  report.set_unsettled(summary.unsettled);
  report.set_stalled(summary.stalled);
  report.set_paused(summary.paused);
  report.set_oracle_round(summary.oracle_round);
  report.set_trouble(trouble_);
  report.mutable_counts()->set_steps(work_.steps);
  report.mutable_counts()->set_sweeps(work_.sweeps);
  report.mutable_counts()->set_messages(messages_);
  report.mutable_counts()->set_bytes(bytes_);
  if (!device_) return envelope;

  runtime::ReportTraits(device_->bidder(), terms(), report);
  report.set_sidelined(edition_.sidelined);
  runtime::Fill(report.mutable_data_ends(), edition_.data_ends);
  const math::Position position = device_->Follow(summary.holding);
  runtime::Fill(report.mutable_x(), position.x);
  runtime::Fill(report.mutable_charge(),
                math::Charges(device_->bidder(), device_->market(), position.x));
  runtime::Fill(report.mutable_used(), position.used);
  report.set_cost(position.cost);
  for (const math::MissedGoal& goal : position.misses) {
    v1::Miss& miss = *report.add_misses();
    miss.set_field(goal.field);
    miss.set_period(goal.period);
    miss.set_amount(goal.amount);
  }
  if (ledger_.recalled_by() != 0 && device_->capped() && now >= LeaseEnd()) {
    // It may have been released, and then only its fallback is still its own.
    for (int period = 0; period < report.holding_size(); ++period) {
      const int64_t need =
          runtime::QuantaCovering(device_->fallback_need()[period], terms().quantum());
      report.set_holding(period, std::min(report.holding(period), need));
    }
  }
  if (!dealer_) return envelope;

  links_->Describe(report);
  for (size_t period = 0; device_->capped() && period < summary.holding.size(); ++period) {
    report.add_spare(
        runtime::Saturated(runtime::Saturated(summary.holding[period]) - device_->low(period)));
  }
  const v1::Finding& finding = *report.mutable_finding() = dealer_->finding();
  if (finding.price_size() > 0 && !finding.has_proof()) {
    report.set_dual(
        math::DualTerm(device_->bidder(), device_->market(),
                       {finding.price().data(), finding.price().data() + finding.price_size()}));
  }
  return envelope;
}

}  // namespace evenkeel::agent
