// What one method does inside an agent, once the terms are known.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_ROLE_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_ROLE_H_

#include <memory>
#include <optional>
#include <string>

#include "evenkeel/v1/consensus.pb.h"
#include "problems/fit/rows/pace.h"
#include "problems/team/worker.h"
#include "solver/fit/rows/certifier.h"

namespace evenkeel::problems::rows {

// A v1::RowsEdgeRecord for each neighbour, by its number.
inline constexpr char kEdgeKey[] = "edge/";
// A v1::RowsRoundRecord, and a v1::RowsMemoryRecord.
inline constexpr char kRoundKey[] = "round";
inline constexpr char kMemoryKey[] = "memory";
// A v1::RowsTerms, in agents and in the judge.
inline constexpr char kTermsKey[] = "terms";
// The agent's last v1::RowsQuestion::Query, and the v1::RowsQuestion::Finish that it ended with.
inline constexpr char kQueryKey[] = "query";
inline constexpr char kModelKey[] = "model";

// Under pscd-star no agent gets more updates ahead of another, or the model would lean to the rows
// of the fast ones.
inline constexpr int64_t kStarLead = 2;

template <typename Message>
std::optional<Message> Recall(const runtime::Records& records, const std::string& key) {
  Message message;
  const auto found = records.find(key);
  if (found == records.end() || !message.ParseFromString(found->second)) return std::nullopt;
  return message;
}

// A role's surroundings, which outlive it.
struct Stage {
  const math::Graph& graph() const { return context.config().graph; }
  int degree() const { return graph().Degree(context.self()); }
  int Neighbour(int k) const { return graph().Neighbour(context.self(), k); }
  // The k of that neighbour. None for any other agent.
  std::optional<int> Find(int agent) const {
    for (int k = 0; k < degree(); ++k) {
      if (Neighbour(k) == agent) return k;
    }
    return std::nullopt;
  }
  void Send(int agent, v1::RowsMessage message) const {
    message.set_revision(revision);
    context.Send(agent, message.SerializeAsString());
  }

  WorkerContext& context;
  Allowance& allowance;
  const math::rows::Shard& shard;
  uint32_t revision = 0;
};

class Role {
 public:
  virtual ~Role() = default;

  // These only take note. All sending is in Advance, where it can wait for bandwidth.
  virtual void Hear(int agent, const v1::RowsMessage& message, runtime::Time now) = 0;
  virtual void HearAggregator(const v1::RowsNotice& /*notice*/) {}
  // As Worker::Advance. It is not called under a pause.
  virtual runtime::Time Advance(const math::rows::Goal& goal, runtime::Time now) = 0;

  // Whether it has nothing left to do for this goal, whatever its steps.
  virtual bool Calm(const math::rows::Goal& /*goal*/) const { return false; }
  virtual int64_t steps() const = 0;
  // Fills in all but the steps.
  virtual void Estimate(v1::RowsAnswer& answer) const = 0;
};

std::unique_ptr<Role> MakeAutoRole(const Stage& stage, const runtime::Records& records,
                                   runtime::Time now);
std::unique_ptr<Role> MakeRoundsRole(const Stage& stage, const runtime::Records& records);
std::unique_ptr<Role> MakeStarRole(const Stage& stage, const runtime::Records& records);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_ROLE_H_
