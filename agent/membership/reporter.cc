#include "agent/membership/reporter.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "runtime/machine/rounding.h"
#include "runtime/machine/terms.h"
#include "runtime/machine/traits.h"
#include "solver/allocation/storage.h"

namespace evenkeel::agent {

void Reporter::ReportIfDue(CoordinatorConnection& coordinator, const runtime::Timing& timing,
                           runtime::Time now, std::vector<runtime::Outgoing>& sends) {
  Summary summary = Summarise(now);
  if (summary != reported_) {
    if (runtime::TradesToOptimum(agent_.ledger.terms()) && summary.OnlySteppedSince(reported_)) {
      // Reporting each of many small steps would take more messages than the steps themselves.
      coordinator.ReportProgress();
    } else {
      coordinator.ReportSoon();
    }
  }
  if (now < coordinator.NextReport(timing)) return;
  sends.push_back({.envelope = MakeReport(summary, coordinator.ledger(), now)});
  coordinator.PrepareReport(sends.back().envelope, now);
  reported_ = std::move(summary);
}

void Reporter::CountSent(const v1::Envelope& envelope) {
  ++messages_;
  bytes_ += static_cast<int64_t>(envelope.ByteSizeLong());
}

void Reporter::SetReceipt(uint64_t ticket, const absl::StatusOr<v1::UpdateResponse>& response) {
  receipt_.Clear();
  receipt_.set_ticket(ticket);
  receipt_.set_code(static_cast<int>(response.status().code()));
  receipt_.set_error(std::string(response.status().message()));
  if (response.ok()) *receipt_.mutable_response() = *response;
}

Reporter::Summary Reporter::Summarise(runtime::Time now) const {
  Summary summary{.holding = agent_.ledger.holding(),
                  .first_period = agent_.ledger.first_period(),
                  .revision = agent_.model.revision(),
                  .state = agent_.publisher.state()};
  const TradingParts* trading = agent_.lifecycle.trading();
  if (trading == nullptr) return summary;
  const Scheduler& scheduler = trading->scheduler;
  summary.links_revision = trading->links.revision();
  summary.clearing = scheduler.finding().clearing();
  summary.oracle_round = scheduler.oracle_round();
  summary.busy = scheduler.busy();
  summary.unsettled = scheduler.unsettled();
  summary.stalled = scheduler.stalled();
  summary.paused = scheduler.paused(now);
  return summary;
}

v1::Envelope Reporter::MakeReport(const Summary& summary, uint64_t coordinator_ledger,
                                  runtime::Time now) const {
  v1::Envelope envelope = agent_.identity.Header();
  v1::Report& report = *envelope.mutable_report();
  const QuantisedDevice* device = agent_.lifecycle.device();
  report.set_address(agent_.identity.address);
  report.set_can_roll(true);
  if (const std::optional<double> moment = agent_.clock.Moment(now)) report.set_moment(*moment);
  *report.mutable_fallback_need() =
      agent_.model.FallbackToReserve(device != nullptr, agent_.ledger.terms()).values();
  DescribeLedger(coordinator_ledger, report);
  DescribeActivity(summary, report);
  if (device != nullptr) DescribePlan(*device, now, report);
  if (const TradingParts* trading = agent_.lifecycle.trading()) DescribeTrading(*trading, report);
  return envelope;
}

void Reporter::DescribeLedger(uint64_t coordinator_ledger, v1::Report& report) const {
  const Ledger& ledger = agent_.ledger;
  const v1::Assignment& assignment = ledger.assignment();
  report.set_ledger(assignment.ledger());
  report.set_version(assignment.version());
  report.set_first_period(ledger.first_period());
  runtime::Fill(report.mutable_holding(), ledger.holding());
  if (agent_.lease.MayHandOver()) report.set_recalled_by(ledger.recalled_by());
  // A coordinator that has lost its store needs the old terms to know what the holding means.
  if (ledger.seated() && coordinator_ledger != 0 && coordinator_ledger != assignment.ledger()) {
    *report.mutable_assignment() = assignment;
  }
  for (const auto& neighbour : assignment.neighbours()) {
    if (!neighbour.closing()) continue;
    v1::Account& closed = *report.add_closed() = ledger.account(neighbour.edge());
    // The account of an edge that was never used does not name it.
    closed.set_edge(neighbour.edge());
  }
}

void Reporter::DescribeActivity(const Summary& summary, v1::Report& report) const {
  report.set_revision(summary.revision);
  if (receipt_.ticket() != 0) *report.mutable_receipt() = receipt_;
  report.set_state(summary.state);
  report.set_busy(summary.busy);
  report.set_unsettled(summary.unsettled);
  report.set_stalled(summary.stalled);
  report.set_paused(summary.paused);
  report.set_oracle_round(summary.oracle_round);
  report.set_trouble(agent_.lifecycle.trouble());
  report.mutable_counts()->set_steps(agent_.work.steps);
  report.mutable_counts()->set_sweeps(agent_.work.sweeps);
  report.mutable_counts()->set_messages(messages_);
  report.mutable_counts()->set_bytes(bytes_);
}

void Reporter::DescribePlan(const QuantisedDevice& device, runtime::Time now,
                            v1::Report& report) const {
  const Ledger& ledger = agent_.ledger;
  runtime::ReportTraits(device.bidder(), ledger.terms(), report);
  report.set_sidelined(agent_.model.fallback_reason());
  runtime::Fill(report.mutable_data_ends(), agent_.model.data_ends());
  const math::Position position = device.Follow(ledger.holding());
  runtime::Fill(report.mutable_x(), position.x);
  runtime::Fill(report.mutable_charge(),
                math::Charges(device.bidder(), device.market(), position.x));
  runtime::Fill(report.mutable_used(), position.used);
  report.set_cost(position.cost);
  for (const math::MissedGoal& goal : position.misses) {
    v1::Miss& miss = *report.add_misses();
    miss.set_field(goal.field);
    miss.set_period(goal.period);
    miss.set_amount(goal.amount);
  }
  if (ledger.recalled_by() != 0 && device.capped() && now >= agent_.lease.End()) {
    // The lost ledger may have released the agent, and then only its fallback is still its own.
    runtime::Amounts own = ledger.holding();
    for (int period = 0; period < own.shape().periods; ++period) {
      int64_t& amount = own.at(kDevicePool, period);
      amount = std::min(amount,
                        runtime::QuantaCovering(device.fallback_need()[period], device.quantum()));
    }
    runtime::Fill(report.mutable_holding(), own);
  }
}

void Reporter::DescribeTrading(const TradingParts& trading, v1::Report& report) const {
  const QuantisedDevice& device = trading.device;
  const runtime::Amounts& holding = agent_.ledger.holding();
  trading.links.Describe(report);
  for (size_t entry = 0; device.capped() && entry < holding.size(); ++entry) {
    report.add_spare(runtime::Saturated(runtime::Saturated(holding[entry]) - device.low()[entry]));
  }
  // The coordinator adds up these terms to a lower bound on the cost. A clearing of coupled periods
  // brings its own bound, in its proof.
  const v1::Finding& finding = *report.mutable_finding() = trading.scheduler.finding();
  if (finding.price_size() > 0 && !finding.has_proof()) {
    report.set_dual(
        math::DualTerm(device.bidder(), device.market(),
                       {finding.price().data(), finding.price().data() + finding.price_size()}));
  }
}

}  // namespace evenkeel::agent
