// Reduces a result or a cluster's status to an Overview, which is small enough for a page to show
// however large the problem is.

#ifndef EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_
#define EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_

#include "evenkeel/v1/overview.pb.h"
#include "formats/plan.h"
#include "problems/input.h"

namespace evenkeel::dashboard {

// A larger cluster is shown without its members, and further links are left out.
inline constexpr size_t kMostMembersShown = 10'000;
inline constexpr size_t kMostLinksShown = 40'000;

v1::Overview OverviewOf(const v1::ClusterStatus& status);

// The overview of a result that one process has computed. `plan` is read in place of the result's
// agents, which may be absent.
v1::Overview OverviewOf(const problems::Input& input, const v1::Result& result,
                        const formats::Plan& plan);

}  // namespace evenkeel::dashboard

#endif  // EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_
