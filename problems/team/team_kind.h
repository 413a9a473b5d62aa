// A *team* is a cluster without a ledger: it solves a fit, a network or a projection. Each agent
// runs a *worker* (worker.h) on its own *part* of the input (part.h), and the coordinator runs an
// *aggregator* (aggregator.h). A TeamKind makes these for one way of solving, and a problem's row
// in problems/kinds.h names the TeamKind that it uses.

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

// The checks that `simulate` makes of a team. One audit serves all seeds, on several threads at
// once. An error means that a promise is broken.
class Audit {
 public:
  virtual ~Audit() = default;

  // Compares a result with the reference answer. It is given every result that the coordinator
  // reports once all agents have joined. One that is still STATUS_WORKING may lack any field.
  virtual absl::Status CheckResult(const v1::Result& result) const = 0;
  // Checks the kind's invariant after each event that wrote to a store. `stores` holds what each
  // worker has kept. It is called only while all agents' stores are in the same epoch. A kind that
  // can resume from any state has no invariant.
  virtual absl::Status CheckStores(std::span<const runtime::Records> /*stores*/) const {
    return absl::OkStatus();
  }
  // Whether `stopped` is a proper end once all faults are over, as it is under `max_steps`.
  virtual bool MayStop() const { return false; }
};

// The errors of these functions are InvalidArgument.
struct TeamKind {
  // What messages call it, such as "fit by features". An agent also sends it to the coordinator,
  // which refuses an agent of another kind.
  const char* name;
  // Whether an agent that is not on the roster may join. That opens a new epoch.
  bool open;

  // Makes the *roster*, which is what the coordinator and all agents may know: the settings, the
  // topology, and agents with nothing but names. It reads no data, and refuses settings that a team
  // cannot serve. `input` is the user's whole scenario or a roster, so a roster must be a valid
  // input whose roster is itself.
  absl::StatusOr<v1::Scenario> (*roster)(const Input& input);
  // Makes each agent's part, in the order of the roster. `input` is either the user's whole
  // scenario, or an agent process's file read as Reading::kDevices. That file is the roster with no
  // topology, and with some parts' `agent` in place of its agents. An agent's own data file is left
  // unread.
  absl::StatusOr<std::vector<Part>> (*parts)(const Input& input, const Files& files);

  // `part` has its data, and outlives the worker. An error counts as WorkerContext::Refuse.
  absl::StatusOr<std::unique_ptr<Worker>> (*worker)(const Part& part, const Memory& memory,
                                                    WorkerContext& context, runtime::Time now);
  // `records` is what the aggregator has kept in this epoch.
  std::unique_ptr<Aggregator> (*aggregator)(const runtime::Records& records,
                                            AggregatorContext& context, runtime::Time now);
  // Finds the reference answer. `input` is the whole scenario, and the parts have their data. Both
  // outlive the audit.
  absl::StatusOr<std::unique_ptr<Audit>> (*audit)(const Input& input, std::span<const Part> parts,
                                                  const Files& files);
};

// Whether this team admits newcomers. A list of edges has no place for them.
inline bool IsOpen(const TeamKind& kind, const v1::Scenario& roster) {
  return kind.open && roster.topology().edges().empty();
}

// The team that the table of problems/kinds.cc has for this scenario. Null if its cluster trades
// over a ledger instead, as an allocation's does.
const TeamKind* TeamKindOf(const v1::Scenario& scenario);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_TEAM_KIND_H_
