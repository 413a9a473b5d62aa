// The kinds of work that a team can do. A new one is a folder here and a line in kind.cc.

#ifndef EVENKEEL_PROBLEMS_TEAM_TEAM_KIND_H_
#define EVENKEEL_PROBLEMS_TEAM_TEAM_KIND_H_

#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/files.h"
#include "problems/input.h"
#include "problems/team/aggregator.h"
#include "problems/team/part.h"
#include "problems/team/worker.h"

namespace evenkeel::problems {

// What `simulate` checks. One serves all seeds, on several threads. An error is a broken promise.
class Audit {
 public:
  virtual ~Audit() = default;

  // Any result that the coordinator gives once all have joined, against the reference answer. One
  // that is still STATUS_WORKING may lack any field.
  virtual absl::Status CheckResult(const v1::Result& result) const = 0;
  // The invariant, after each event that wrote to a store. `stores` holds what each worker has
  // kept. It is called only while all agents' stores are in the same epoch. A kind that may
  // resume from any state has none.
  virtual absl::Status CheckStores(std::span<const runtime::Records> /*stores*/) const {
    return absl::OkStatus();
  }
  // Whether `stopped` is a proper end once all faults are over, as it is under `max_steps`.
  virtual bool MayStop() const { return false; }
};

// Errors are InvalidArgument.
struct TeamKind {
  // As messages call it: "fit by features".
  const char* name;
  // Whether an agent that is not on the roster may join. That opens a new epoch.
  bool open;

  // What the coordinator and all agents may know: the settings, the topology, and agents with
  // nothing but names. It reads no data, and refuses settings that a team cannot serve. `input` is
  // the user's whole scenario or a roster, so a roster must be a valid input and give itself.
  absl::StatusOr<v1::Scenario> (*roster)(const Input& input);
  // What each agent alone knows, in the order of the roster. `input` is the user's whole scenario,
  // or an agent process's file: the roster, with some parts' `agent` in place of its agents and no
  // topology, read as Reading::kDevices. It leaves an agent's own data file unread.
  absl::StatusOr<std::vector<Part>> (*parts)(const Input& input, const Files& files);

  // `part` is loaded, and outlives the worker. An error counts as WorkerContext::Refuse.
  absl::StatusOr<std::unique_ptr<Worker>> (*worker)(const Part& part, const Memory& memory,
                                                    WorkerContext& context, runtime::Time now);
  // `records` is what the judge has kept in this epoch.
  std::unique_ptr<Aggregator> (*aggregator)(const runtime::Records& records,
                                            AggregatorContext& context, runtime::Time now);
  // Finds the reference answer. `input` is the whole scenario. Both arguments outlive the audit,
  // and the parts are loaded.
  absl::StatusOr<std::unique_ptr<Audit>> (*audit)(const Input& input, std::span<const Part> parts,
                                                  const Files& files);
};

// Whether this team admits newcomers. A list of edges has no place for them.
inline bool IsOpen(const TeamKind& kind, const v1::Scenario& roster) {
  return kind.open && roster.topology().edges().empty();
}

// Null for an allocation, which has a ledger.
const TeamKind* TeamKindOf(const v1::Scenario& scenario);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_KIND_H_
