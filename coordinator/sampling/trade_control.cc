#include "coordinator/sampling/trade_control.h"

#include <utility>

#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {

void TradeControl::SetOperatorPause(bool paused) {
  operator_paused_ = paused;
  NoteChange();
}

bool TradeControl::TakeDue(runtime::Time now, const runtime::Timing& timing) {
  if (!review_due_ || now < not_before_) return false;
  review_due_ = false;
  not_before_ = now + timing.retry / 8;
  return true;
}

bool TradeControl::Review(const ClusterState& cluster) {
  const bool pause =
      operator_paused_ || cluster.OutOfSteps() ||
      (runtime::TradesToOptimum(cluster.books.terms()) && Certifier(cluster).Converged());
  const bool changed = std::exchange(paused_, pause) != pause;
  if (pause) return changed;
  const bool drew = oracle_.Advance(cluster.books, cluster.sessions, cluster.now);
  // The designer's thread does not announce its answer, so it has to be polled.
  if (oracle_.designing()) NoteChange();
  return changed || drew;
}

void TradeControl::FillDirective(const Member& member, const v1::Report& report,
                                 v1::Directive& directive) const {
  directive.set_paused(paused_);
  oracle_.FillDirective(member, report, directive);
}

}  // namespace evenkeel::coordinator
