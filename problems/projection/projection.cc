#include "problems/projection/projection.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "problems/projection/projection_input.h"
#include "problems/team/numbers.h"
#include "problems/team/own_entries.h"
#include "problems/team/reference.h"
#include "solver/base/status_macros.h"
#include "solver/projection/solve.h"

namespace evenkeel::problems {
namespace {

// Checks that a result's point costs what it claims, and lies in every set if it is called optimal.
class ProjectionAudit final : public Audit {
 public:
  ProjectionAudit(const v1::Scenario& scenario, std::vector<math::projection::Member> members,
                  const math::projection::Answer& best)
      : members_(std::move(members)),
        reference_{scenario.tolerance(), best.bound ? best.objective : math::kInfinity},
        limited_(scenario.has_max_steps()) {}

  absl::Status CheckResult(const v1::Result& result) const override {
    EK_RETURN_IF_ERROR(reference_.Check(result));
    if (result.point().empty()) return absl::OkStatus();
    double cost = 0;
    double distance = 0;
    for (const math::projection::Member& member : members_) {
      cost += member.Cost(SpanOf(result.point()));
      distance = std::max(distance, Nearest(member.set(), SpanOf(result.point())));
    }
    if (result.status() == v1::STATUS_OPTIMAL && distance > reference_.tolerance) {
      return absl::InternalError(
          absl::StrFormat("a point that is %g outside a set is called optimal", distance));
    }
    return Reference::CheckCost(result, cost);
  }

  bool MayStop() const override { return limited_; }

 private:
  std::vector<math::projection::Member> members_;
  Reference reference_;
  bool limited_;
};

absl::StatusOr<std::unique_ptr<Audit>> MakeProjectionAudit(const Input& input,
                                                           std::span<const Part> /*parts*/,
                                                           const Files& /*files*/) {
  std::vector<math::projection::Member> members = MakeMembers(input.scenario);
  EK_ASSIGN_OR_RETURN(const math::projection::Answer best,
                      math::projection::Solve(members, input.scenario.tolerance() / 100, {}));
  return std::make_unique<ProjectionAudit>(input.scenario, std::move(members), best);
}

}  // namespace

const TeamKind kProjectionTeam = {.name = "projection",
                                  .open = true,
                                  .roster = RosterOfNames,
                                  .parts = PartsOfEntries,
                                  .worker = MakeProjectionWorker,
                                  .aggregator = MakeProjectionAggregator,
                                  .audit = MakeProjectionAudit};

}  // namespace evenkeel::problems
