// Starts a ledger when the coordinator's store holds none, and then sets LedgerRecord.founded.
//
// An empty store may mean a new cluster or a lost store, and only the agents know which. So nothing
// is granted until every expected agent has reported or been released. Agents of an earlier ledger
// are then recalled: they stop trading, and their holdings become their first grants. What was in
// flight between them is handed out anew.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_BOOTSTRAP_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_BOOTSTRAP_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "coordinator/inputs/cluster_config.h"
#include "coordinator/ledger/books.h"
#include "coordinator/membership/member_registry.h"
#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

// The agents that are waited for: those of the roster that are neither members nor excused. Until
// the ledger is founded, having reported counts as being a member, and the neighbours that reports
// name are waited for too, since agents may have joined the earlier ledger from outside the roster.
std::vector<std::string> ExpectedAgents(const ClusterConfig& config, const Books& books,
                                        const MemberSessions& sessions);

class Bootstrap {
 public:
  // Each report or release can lead from any of the first three phases to any other.
  enum class Phase {
    // Some expected agent has not reported yet.
    kWaiting,
    // All have reported, but the terms of some agent's earlier ledger do not fit. See obstacle().
    kBlocked,
    // Agents of an earlier ledger have yet to confirm that they have stopped trading.
    kRecalling,
    // The ledger is founded. This phase is final.
    kDone,
  };

  // All arguments must outlive it.
  Bootstrap(const ClusterConfig& config, Books& books, MemberSessions& sessions,
            MemberRegistry& registry, std::vector<runtime::LogLine>& log);

  // Makes the next Advance look at the sessions again, after a report or a release.
  void NoteChange() { changed_ = true; }
  // Founds the ledger if everything is ready for it.
  void Advance();

  Phase phase() const { return phase_; }
  // Why the ledger could not be founded when all agents were last there. Empty if nothing blocked.
  const std::string& obstacle() const { return obstacle_; }

 private:
  // Does what the reports allow, and returns the phase that this leads to.
  Phase Step();
  bool AllReported() const;
  // The terms of the agents' earlier ledger, null if all agents are new, or else the obstacle.
  absl::StatusOr<const v1::Terms*> EarlierTerms() const;
  // Whether each agent of an earlier ledger has stopped trading and reported a usable holding.
  bool AllRecalled() const;
  // Moves the books to the latest horizon of any agent, and keeps the earliest fall of the total.
  void AdoptHorizon();
  // Opens the books under `terms`, admits all who have reported, and makes their first grants.
  void CreateLedger(const v1::Terms& terms);

  const ClusterConfig& config_;
  Books& books_;
  MemberSessions& sessions_;
  MemberRegistry& registry_;
  std::vector<runtime::LogLine>& log_;
  Phase phase_;
  bool changed_ = true;
  std::string obstacle_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_BOOTSTRAP_H_
