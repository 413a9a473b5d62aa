// The sampling oracle of "rcd". It draws groups in rounds, and hands each to its first agent.

#ifndef EVENKEEL_COORDINATOR_ORACLE_H_
#define EVENKEEL_COORDINATOR_ORACLE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/attendance.h"
#include "coordinator/books.h"
#include "core/graph/path_sampler.h"

namespace evenkeel {

class Oracle {
 public:
  // `first_round` sets this process's rounds apart from an earlier one's.
  Oracle(uint64_t seed, uint64_t first_round) : random_(seed), round_(first_round) {}
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  // Node i of `graph` is the member at position i. Where the graph has no path of tau agents the
  // oracle is silent, and the agents' own clocks take over.
  void LayOut(const Graph& graph, const Books& books);
  // Draws the next round once the last is done or overdue. True if it did.
  bool Advance(const Books& books, const Attendance& attendance, Time now);
  void Direct(const Member& member, const v1::Report& report, v1::Directive& directive) const;

 private:
  Random random_;
  Graph graph_;
  std::vector<std::string> names_;
  std::optional<PathSampler> sampler_;
  uint64_t round_;
  Time overdue_at_ = kLongAgo;
  // By position.
  std::vector<google::protobuf::RepeatedPtrField<v1::Directive::Draw>> draws_;
};

}  // namespace evenkeel

#endif  // EVENKEEL_COORDINATOR_ORACLE_H_
