#include "coordinator/status/certifier.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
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

std::string Naming(const std::vector<std::string>& names) {
  return absl::StrCat(Quoted(names.front()),
                      names.size() > 1 ? absl::StrCat(" and ", names.size() - 1, " more") : "");
}

}  // namespace

Certifier::Certifier(const View& view)
    : view_(view),
      terms_(view.books.terms()),
      members_(view.books.InOrder()),
      running_(terms_.periods()),
      in_flight_(runtime::ToQuanta(view.books.ledger().total())) {
  sums_.used = sums_.magnitude = running_;
  runtime::Subtract(in_flight_, view.books.ledger().reserve());
  for (const Member* member : members_) {
    const v1::Report* report = view.attendance.ReportOf(*member);
    current_ = current_ && report != nullptr && report->version() == member->version() &&
               view.attendance.Present(*member, view.now) != nullptr;
    if (report != nullptr) Count(*report);
  }
  quiet_ = quiet_ && runtime::AllZero(in_flight_);
  if (agreeing_ != members_.size() || (finding_ != nullptr && finding_->agents() != agreeing_)) {
    finding_ = nullptr;
  }
}

void Certifier::Count(const v1::Report& report) {
  runtime::Subtract(in_flight_, report.holding());
  quiet_ = quiet_ && !report.busy() && report.in_flight_size() == 0;
  unsettled_ = unsettled_ || report.unsettled();
  // A device that is sidelined has its fallback in the plan.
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
    if (running_[period] - view_.schedule.total()[period] > kRounding * sums_.magnitude[period]) {
      return false;
    }
  }
  return current_ && quiet_ && !unsettled_ && runtime::AllZero(Distributable(view_.books));
}

std::string Certifier::Doubt() const {
  const Books& books = view_.books;
  if (const auto expected = view_.membership.Expected(); !expected.empty()) {
    return absl::StrCat("waiting for ", Naming(expected), " to check in or be released");
  }
  if (!view_.membership.obstacle().empty()) return view_.membership.obstacle();
  if (!books.ledger().founded()) return "taking over the agents' holdings";
  if (members_.empty()) return "there are no agents";
  std::vector<std::string> silent;
  for (const Member* member : members_) {
    std::string trouble = view_.attendance.Trouble(member->name(), view_.now);
    const v1::Report* report = view_.attendance.Present(*member, view_.now);
    if (report != nullptr && trouble.empty()) trouble = report->trouble();
    if (report != nullptr && report->version() > member->version()) {
      trouble = "it shows that the coordinator's store is an old copy, which has to be removed";
    }
    if (!trouble.empty()) return absl::StrCat(Quoted(member->name()), ": ", Printable(trouble));
    if (view_.attendance.Silent(member->name(), view_.now)) silent.push_back(member->name());
  }
  if (!silent.empty()) {
    return absl::StrCat("no word from ", Naming(silent), "; release those that are gone for good");
  }
  if (view_.schedule.Lags(view_.now)) return "the horizon is moving on";
  const auto closing = [](const auto& entry) { return entry.second.closing(); };
  if (!current_ || planned_ != members_.size() || books.members().size() != members_.size() ||
      !runtime::AllZero(Distributable(books)) || view_.schedule.Withholds() ||
      std::ranges::any_of(books.edges(), closing)) {
    return "a change of members or of the total is under way";
  }
  return quiet_ ? "" : "the agents are trading";
}

v1::Result Certifier::Judge() const {
  v1::Result result;
  result.set_status(v1::STATUS_WORKING);
  result.set_method(terms_.method());
  result.set_reason(Doubt());
  for (const Member* member : members_) {
    v1::AgentPlan& plan = *result.add_agents();
    plan.set_name(member->name());
    if (const v1::Report* report = view_.attendance.ReportOf(*member)) {
      *plan.mutable_x() = report->x();
      for (const v1::Miss& miss : report->misses()) {
        (*result.add_misses() = miss).set_agent(member->name());
      }
      if (report->sidelined().empty()) continue;
      result.add_notes(absl::StrCat("The plan has ", Quoted(member->name()),
                                    " at its fallback: ", Printable(report->sidelined()), "."));
    }
  }
  for (const auto& earmark : view_.books.ledger().earmarks()) {
    result.add_notes(absl::StrCat("The fallback of the released agent ", Quoted(earmark.agent()),
                                  " is taken off the total."));
  }
  if (runtime::IsCapped(terms_) && runtime::HasLeases(terms_)) {
    result.add_notes("Under release_after each agent takes up at least its fallback.");
  }
  if (view_.config.topology.shape() == "complete" && members_.size() > kLargestCompleteCluster) {
    result.add_notes(absl::StrCat("A complete cluster of more than ", kLargestCompleteCluster,
                                  " agents uses only the expander's edges."));
  }
  if (members_.empty() || planned_ != members_.size()) return result;

  std::vector<double> total = view_.schedule.total();
  double resolution = 4 * static_cast<double>(members_.size() + 1) * terms_.quantum();
  for (int period = 0; period < terms_.periods(); ++period) {
    total[period] -= static_cast<double>(view_.books.ledger().reserve(period)) * terms_.quantum();
    // A quantum that is coarse for some period is no excuse for a plan that is off balance.
    const double size = std::abs(total[period]) + sums_.magnitude[period];
    if (size > 0) resolution = std::min(resolution, kRounding * size);
  }
  if (finding_ != nullptr) *result.mutable_price() = finding_->price();
  if (finding_ != nullptr && finding_->has_proof()) {
    ConcludeByProof(total, result);
    return result;
  }
  const std::vector<double> price(result.price().begin(), result.price().end());
  const math::Certificate certificate =
      math::Certify(runtime::MarketOf(terms_), total, price, sums_, resolution);
  result.set_objective(sums_.cost);
  runtime::Fill(result.mutable_shortfall(), certificate.shortfall);
  if (std::isfinite(certificate.bound)) {
    result.set_gap(math::RelativeGap(sums_.cost, certificate.bound));
    // While amounts move, the plan is off balance and its bound is one for another total.
    if (certificate.balanced || result.reason().empty()) result.set_bound(certificate.bound);
  }
  if (result.reason().empty()) Conclude(certificate, result);
  return result;
}

void Certifier::ConcludeByProof(std::span<const double> total, v1::Result& result) const {
  double missed = 0;
  for (const v1::Miss& miss : result.misses()) missed += miss.amount();
  const math::Judgement judgement = math::JudgeByProof(
      runtime::MarketOf(terms_), total, runtime::ProofOf(finding_->proof()), sums_, missed);
  result.set_objective(sums_.cost);
  runtime::Fill(result.mutable_shortfall(), judgement.shortfall);
  if (!result.reason().empty()) return;
  if (unsettled_ || finding_->kind() == v1::Finding::KIND_OUT_OF_RANGE) {
    Conclude(math::Certificate{}, result);
    return;
  }
  if (waiting_) {
    result.set_reason("an agent waits for its lease");
    return;
  }
  if (std::isfinite(judgement.bound)) {
    result.set_bound(judgement.bound);
    result.set_gap(math::RelativeGap(sums_.cost, judgement.bound));
  }
  result.set_status(problems::StatusOf(judgement.outcome));
  result.set_reason(judgement.reason);
}

void Certifier::Conclude(const math::Certificate& certificate, v1::Result& result) const {
  const auto say = [&](v1::Status status, const std::string& reason) {
    result.set_status(status);
    result.set_reason(reason);
  };
  const bool cleared = finding_ != nullptr && !unsettled_;
  const v1::Finding::Kind kind = cleared ? finding_->kind() : v1::Finding::KIND_BALANCED;
  if (cleared && certificate.cheapest && certificate.balanced && !waiting_) {
    say(v1::STATUS_OPTIMAL, "");
  } else if (kind == v1::Finding::KIND_SHORTFALL && certificate.cheapest && !certificate.balanced) {
    say(v1::STATUS_SHORTFALL, "the devices' limits cannot meet the total");
  } else if (kind == v1::Finding::KIND_UNBOUNDED) {
    say(v1::STATUS_STOPPED, "the problem is unbounded: some agents would trade without end");
  } else if (kind == v1::Finding::KIND_OUT_OF_RANGE) {
    say(v1::STATUS_STOPPED,
        "the best plan is out of the ledger's range; it needs a larger quantum");
  } else if (view_.OutOfSteps() && all_paused_) {
    say(v1::STATUS_STOPPED, "max_steps was reached");
  } else if (!cleared) {
    say(v1::STATUS_WORKING,
        unsettled_ ? "a clearing is due" : "the agents have not all cleared together");
  } else if (certificate.cheapest && certificate.balanced && runtime::HasLeases(terms_)) {
    say(v1::STATUS_WORKING, "an agent waits for its lease");
  } else if (kind == v1::Finding::KIND_SHORTFALL && runtime::IsCapped(terms_) &&
             (runtime::HasLeases(terms_) || runtime::Rolls(terms_))) {
    say(v1::STATUS_STOPPED, "the agents' fallbacks and minimums do not all fit under the total");
  } else if (!runtime::TradesToOptimum(terms_) || (Converged() && all_paused_)) {
    say(v1::STATUS_STOPPED,
        absl::StrFormat("a quantum of %g is too coarse for the tolerance", terms_.quantum()));
  } else if (all_stalled_) {
    say(v1::STATUS_STOPPED, "trades have stalled; the method auto gets past that");
  } else {
    say(v1::STATUS_WORKING, "the agents are trading");
  }
}

}  // namespace evenkeel::coordinator
