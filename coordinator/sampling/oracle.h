// The sampling oracle of "rcd". It draws groups in rounds, and hands each to its first agent.

#ifndef EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_
#define EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/ledger/books.h"
#include "coordinator/membership/attendance.h"
#include "coordinator/sampling/designer.h"

namespace evenkeel::coordinator {

// While it has no probabilities it is silent, and the agents' own clocks take over. It first holds
// them back for one silence, which is enough for most designs.
class Oracle {
 public:
  // `first_round` sets this process's rounds apart from an earlier one's. `log` must outlive it.
  Oracle(uint64_t seed, uint64_t first_round, std::vector<runtime::LogLine>& log)
      : random_(seed), round_(first_round), log_(log) {}
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  void DesignOnThread() { designer_.UseThread(); }
  // While so, Advance has to be called again soon.
  bool designing() const { return designer_.busy(); }

  // Node i of `graph` is the member at position i.
  void LayOut(const math::Graph& graph, const Books& books);
  // Designs again if the topology or an agent's traits have changed. Draws the next round once the
  // last is done or overdue, and is true if it did.
  bool Advance(const Books& books, const Attendance& attendance, runtime::Time now);
  void Direct(const Member& member, const v1::Report& report, v1::Directive& directive) const;

 private:
  void Redesign(const Books& books, const Attendance& attendance, runtime::Time now);
  void Adopt(std::unique_ptr<Designer::Design> design, const v1::Terms& terms);
  bool RoundIsDue(const Books& books, const Attendance& attendance, runtime::Time now) const;
  void DrawRound();

  math::Random random_;
  uint64_t round_;
  std::vector<runtime::LogLine>& log_;

  // None where the terms call for no oracle.
  std::optional<math::Graph> graph_;
  // What the last design for this graph was ordered with.
  std::optional<std::vector<math::design::Constants>> ordered_;
  Designer designer_;
  // Null unless it has a sampler.
  std::unique_ptr<Designer::Design> design_;
  bool holding_back_ = false;
  std::optional<runtime::Time> patient_until_;

  runtime::Time overdue_at_ = runtime::kLongAgo;
  // By position.
  std::vector<google::protobuf::RepeatedPtrField<v1::Directive::Draw>> draws_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SAMPLING_ORACLE_H_
