#include "coordinator/status/certifier.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "coordinator/ledger/distribution.h"
#include "coordinator/membership/topology.h"
#include "problems/outcome.h"
#include "runtime/machine/proof.h"
#include "runtime/machine/terms.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

// Sums of setpoints are exact to this share of their size. See runtime/machine/rounding.h.
constexpr double kRounding = 2e-9;

math::ClusterEvidence::Clearing ClearingOf(const v1::Finding* finding) {
  using Clearing = math::ClusterEvidence::Clearing;
  if (finding == nullptr) return Clearing::kNone;
  switch (finding->kind()) {
    case v1::Finding::KIND_SHORTFALL:
      return Clearing::kShortfall;
    case v1::Finding::KIND_UNBOUNDED:
      return Clearing::kUnbounded;
    case v1::Finding::KIND_OUT_OF_RANGE:
      return Clearing::kOutOfRange;
    default:
      return Clearing::kBalanced;
  }
}

}  // namespace

Certifier::Certifier(const ClusterState& cluster)
    : cluster_(cluster),
      terms_(cluster.books.terms()),
      members_(cluster.books.InOrder()),
      running_(terms_.periods()),
      in_flight_(
          runtime::Amounts::FromEntries(runtime::ShapeOf(terms_), cluster.books.ledger().total())) {
  sums_.used = sums_.magnitude = running_;
  runtime::Subtract(in_flight_, cluster.books.ledger().reserve());
  for (const Member* member : members_) {
    const v1::Report* report = cluster.sessions.ReportOf(*member);
    current_ = current_ && report != nullptr && report->version() == member->version() &&
               cluster.sessions.Present(*member, cluster.now) != nullptr;
    if (report != nullptr) AddReport(*report);
  }
  quiet_ = quiet_ && runtime::AllZero(in_flight_);
  if (agreeing_ != members_.size() || (finding_ != nullptr && finding_->agents() != agreeing_)) {
    finding_ = nullptr;
  }
}

void Certifier::AddReport(const v1::Report& report) {
  runtime::Subtract(in_flight_, report.holding());
  quiet_ = quiet_ && !report.busy() && report.in_flight_size() == 0;
  unsettled_ = unsettled_ || report.unsettled();
  // A sidelined agent bids its fallback in place of its device, so that is its plan.
  const bool follows = report.state() == (report.sidelined().empty() ? v1::SETPOINT_STATE_RUNNING
                                                                     : v1::SETPOINT_STATE_FALLBACK);
  waiting_ = waiting_ || !follows;
  bool covered = follows;
  all_stalled_ = all_stalled_ && report.stalled();
  all_paused_ = all_paused_ && report.paused();
  if (report.x_size() == 0) return;

  ++planned_;
  sums_.cost += report.cost();
  sums_.dual += report.dual();
  regret_ += report.cost() - report.dual();
  const v1::Finding& finding = report.finding();
  for (int period = 0; period < terms_.periods(); ++period) {
    const double used = report.used(period);
    sums_.used[period] += used;
    sums_.magnitude[period] += std::abs(used);
    covered = covered && (report.spare().empty() || report.spare(period) >= 0);
    waiting_ = waiting_ || !covered;
    if (covered) running_[period] += used;
    if (finding.price_size() == 0) continue;
    // Under a cap, what an agent holds unused is lost to the others.
    const double held = static_cast<double>(report.holding(period)) * terms_.quantum();
    regret_ -= terms_.period_hours() * finding.price(period) *
               (runtime::IsCapped(terms_) ? std::max(used, held) : used);
  }
  if (finding_ == nullptr) finding_ = &finding;
  if (finding.clearing() != 0 && finding.clearing() == finding_->clearing() &&
      std::ranges::equal(finding.price(), finding_->price())) {
    ++agreeing_;
  }
}

bool Certifier::Converged() const {
  return current_ && !unsettled_ && finding_ != nullptr && finding_->price_size() > 0 &&
         regret_ <= terms_.tolerance() / 2 * std::max(1.0, std::abs(sums_.cost));
}

bool Certifier::UnderCap() const {
  for (int period = 0; period < terms_.periods(); ++period) {
    if (running_[period] - cluster_.schedule.total()[period] >
        kRounding * sums_.magnitude[period]) {
      return false;
    }
  }
  return current_ && quiet_ && !unsettled_ && runtime::AllZero(Distributable(cluster_.books));
}

math::ReportEvidence Certifier::GatherDoubts() const {
  const Books& books = cluster_.books;
  math::ReportEvidence doubts;
  for (const std::string& name : cluster_.membership.Expected()) {
    doubts.expected.push_back(Quoted(name));
  }
  if (!cluster_.membership.obstacle().empty())
    doubts.founding_obstacle = cluster_.membership.obstacle();
  doubts.founding = !books.ledger().founded();
  doubts.no_members = members_.empty();
  for (const Member* member : members_) {
    std::string trouble = cluster_.sessions.Trouble(member->name(), cluster_.now);
    const v1::Report* report = cluster_.sessions.Present(*member, cluster_.now);
    if (report != nullptr && trouble.empty()) trouble = report->trouble();
    if (report != nullptr && report->version() > member->version()) {
      trouble = "it shows that the coordinator's store is an old copy, which has to be removed";
    }
    if (!trouble.empty() && !doubts.trouble) {
      doubts.trouble = math::ReportEvidence::Trouble{Quoted(member->name()), Printable(trouble)};
    }
    if (cluster_.sessions.Silent(member->name(), cluster_.now)) {
      doubts.silent.push_back(Quoted(member->name()));
    }
  }
  doubts.horizon_lags = cluster_.schedule.Lags(cluster_.now);
  const auto closing = [](const auto& entry) { return entry.second.closing(); };
  doubts.changing = !current_ || planned_ != members_.size() ||
                    books.members().size() != members_.size() ||
                    !runtime::AllZero(Distributable(books)) || cluster_.schedule.Withholds() ||
                    std::ranges::any_of(books.edges(), closing);
  doubts.trading = !quiet_;
  return doubts;
}

math::ClusterEvidence Certifier::GatherEvidence() const {
  const bool has_leases = runtime::HasLeases(terms_);
  return {.reports = GatherDoubts(),
          .clearing = ClearingOf(finding_),
          .coupled = finding_ != nullptr && finding_->has_proof(),
          .clearing_due = unsettled_,
          .device_waiting = waiting_,
          .out_of_steps = cluster_.OutOfSteps(),
          .trades_converged = Converged(),
          .all_paused = all_paused_,
          .all_stalled = all_stalled_,
          .optimises_by_trades = runtime::TradesToOptimum(terms_),
          .has_leases = has_leases,
          .reserves_fallbacks = runtime::IsCapped(terms_) && (has_leases || runtime::Rolls(terms_)),
          .quantum = terms_.quantum()};
}

void Certifier::ListPlans(v1::Result& result) const {
  for (const Member* member : members_) {
    v1::AgentPlan& plan = *result.add_agents();
    plan.set_name(member->name());
    if (const v1::Report* report = cluster_.sessions.ReportOf(*member)) {
      *plan.mutable_x() = report->x();
      for (const v1::Miss& miss : report->misses()) {
        (*result.add_misses() = miss).set_agent(member->name());
      }
      if (report->sidelined().empty()) continue;
      result.add_notes(absl::StrCat("The plan has ", Quoted(member->name()),
                                    " at its fallback: ", Printable(report->sidelined()), "."));
    }
  }
  for (const auto& earmark : cluster_.books.ledger().earmarks()) {
    result.add_notes(absl::StrCat("The fallback of the released agent ", Quoted(earmark.agent()),
                                  " is taken off the total."));
  }
  if (runtime::IsCapped(terms_) && runtime::HasLeases(terms_)) {
    result.add_notes("Under release_after each agent takes up at least its fallback.");
  }
  if (cluster_.config.topology.shape() == "complete" && members_.size() > kLargestCompleteCluster) {
    result.add_notes(absl::StrCat("A complete cluster of more than ", kLargestCompleteCluster,
                                  " agents uses only the expander's edges."));
  }
}

math::Certificate Certifier::CertifyPlan(const v1::Result& listed) const {
  std::vector<double> total = cluster_.schedule.total();
  // Each holding, and the total itself, may be a few quanta off through rounding.
  double resolution = 4 * static_cast<double>(members_.size() + 1) * terms_.quantum();
  for (int period = 0; period < terms_.periods(); ++period) {
    total[period] -=
        static_cast<double>(cluster_.books.ledger().reserve(period)) * terms_.quantum();
    // A quantum that is coarse for some period is no excuse for a plan that is off balance.
    const double size = std::abs(total[period]) + sums_.magnitude[period];
    if (size > 0) resolution = std::min(resolution, kRounding * size);
  }
  const math::Market market = runtime::MarketOf(terms_);
  if (finding_ != nullptr && finding_->has_proof()) {
    double missed = 0;
    for (const v1::Miss& miss : listed.misses()) missed += miss.amount();
    return math::CertifyByProof(market, total, runtime::ProofOf(finding_->proof()), sums_, missed);
  }
  const std::vector<double> price(listed.price().begin(), listed.price().end());
  return math::Certify(market, total, price, sums_, resolution);
}

v1::Result Certifier::Result() const {
  v1::Result result;
  result.set_method(terms_.method());
  ListPlans(result);
  math::ClusterEvidence evidence = GatherEvidence();
  if (!members_.empty() && planned_ == members_.size()) {
    if (finding_ != nullptr) *result.mutable_price() = finding_->price();
    const math::Certificate certificate = CertifyPlan(result);
    evidence.plan = static_cast<const math::AnswerEvidence&>(certificate);
    result.set_objective(sums_.cost);
    runtime::Fill(result.mutable_shortfall(), certificate.shortfall);
    if (std::isfinite(certificate.bound)) {
      const bool applies = math::BoundApplies(evidence);
      if (applies) result.set_bound(certificate.bound);
      // The gap at a price shows the progress of trades, even while amounts are in flight.
      if (applies || !evidence.coupled) {
        result.set_gap(math::RelativeGap(sums_.cost, certificate.bound));
      }
    }
  }
  problems::SetStatus(math::DecideCluster(evidence), result);
  return result;
}

}  // namespace evenkeel::coordinator
