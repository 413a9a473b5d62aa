// The sampling oracle of the method "rcd", the random coordinate descent of Necoara, Nesterov and
// Glineur. It draws the paths along which agents trade, and hands each path to its first agent.
//
// A round is one batch of draws. A design is the probabilities of the paths, computed for one
// topology and for the agents' traits, which are the constants of their costs that they report.

#ifndef EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_
#define EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/sampling/designer.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// While it has no design it sends nothing, and the agents draw their own paths. After a new layout
// it first holds them back for one silence, which is enough for most designs.
class Oracle {
 public:
  // `first_round` sets this process's rounds apart from an earlier one's. `log` must outlive it.
  Oracle(uint64_t seed, uint64_t first_round, std::vector<runtime::LogLine>& log)
      : random_(seed), round_(first_round), log_(log) {}
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  void DesignOnThread() { designer_.UseThread(); }
  // Whether a design is under way. While it is, Advance has to be called again soon.
  bool designing() const { return designer_.busy(); }

  // Drops the design and starts over for a new topology. Node i of `graph` is the member at
  // position i.
  void LayOut(const math::Graph& graph, const Books& books);
  // Designs again if the topology or an agent's traits have changed. Draws the next round once the
  // last is done or overdue, and returns whether it did.
  bool Advance(const Books& books, const MemberSessions& sessions, runtime::Time now);
  // Adds the number of the round, and the member's draws unless it has reported them done.
  void FillDirective(const Member& member, const v1::Report& report,
                     v1::Directive& directive) const;

 private:
  void Redesign(const Books& books, const MemberSessions& sessions, runtime::Time now);
  void Adopt(std::unique_ptr<Designer::Design> design, const v1::Terms& terms);
  bool RoundIsDue(const Books& books, const MemberSessions& sessions, runtime::Time now) const;
  void DrawRound();

  math::Random random_;
  uint64_t round_;
  std::vector<runtime::LogLine>& log_;

  // The topology, or none if the terms call for no oracle.
  std::optional<math::Graph> graph_;
  // The agents' constants with which the last design for this graph was ordered.
  std::optional<std::vector<math::design::Constants>> ordered_;
  Designer designer_;
  // The design in use. It is null until one has succeeded.
  std::unique_ptr<Designer::Design> design_;
  // Whether agents are told to wait for the first design, and until when at the latest.
  bool holding_back_ = false;
  std::optional<runtime::Time> hold_back_until_;

  // When the next round is drawn even if some agent has not finished this one.
  runtime::Time overdue_at_ = runtime::kLongAgo;
  // The draws of this round, by the position of their first agent.
  std::vector<google::protobuf::RepeatedPtrField<v1::Directive::Draw>> draws_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_
