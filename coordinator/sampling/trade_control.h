// Decides whether an allocation's agents may start trades, and runs the oracle while they may.
//
// They are paused when an operator asks for it, when `max_steps` is used up, and when their trades
// have converged, since a plan can be certified only while nothing moves.

#ifndef EVENKEEL_COORDINATOR_SAMPLING_TRADE_CONTROL_H_
#define EVENKEEL_COORDINATOR_SAMPLING_TRADE_CONTROL_H_

#include <cstdint>
#include <vector>

#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/sampling/oracle.h"
#include "coordinator/status/certifier.h"
#include "runtime/machine/machine.h"
#include "solver/graph/graph.h"

namespace evenkeel::coordinator {

class TradeControl {
 public:
  // `first_round` and `log` are as for Oracle.
  TradeControl(const ClusterConfig& config, uint64_t first_round,
               std::vector<runtime::LogLine>& log)
      : oracle_(config.seed, first_round, log), paused_(config.max_steps == 0) {}

  void UseThreads() { oracle_.DesignOnThread(); }
  // See Oracle::LayOut.
  void LayOut(const math::Graph& graph, const Books& books) { oracle_.LayOut(graph, books); }
  // Takes effect with the next review.
  void SetOperatorPause(bool paused);

  // Asks for a review, after a report or an update.
  void NoteChange() { review_due_ = true; }
  // Whether the caller is to call Review now. A review reads the reports of all members, so reviews
  // are spaced out, and one serves all the changes since the last.
  bool TakeDue(runtime::Time now, const runtime::Timing& timing);
  // When TakeDue will next be true, unless there is another change.
  runtime::Time next_review() const { return review_due_ ? not_before_ : runtime::kNever; }
  // Returns whether all agents need a directive: the pause has changed, or a round has been drawn.
  bool Review(const ClusterState& cluster);

  // Adds the pause and the member's draws.
  void FillDirective(const Member& member, const v1::Report& report,
                     v1::Directive& directive) const;

 private:
  Oracle oracle_;
  bool operator_paused_ = false;
  // What the agents are told.
  bool paused_;
  bool review_due_ = false;
  runtime::Time not_before_ = runtime::kLongAgo;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SAMPLING_TRADE_CONTROL_H_
