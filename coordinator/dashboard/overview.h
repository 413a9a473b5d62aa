// Boils a result or a cluster's status down to what a page can show.

#ifndef EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_
#define EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_

#include "evenkeel/v1/overview.pb.h"
#include "formats/plan.h"
#include "problems/input.h"

namespace evenkeel::dashboard {

// More agents or links than this are not drawn.
inline constexpr size_t kMostMembersShown = 10'000;
inline constexpr size_t kMostLinksShown = 40'000;

v1::Overview OverviewOf(const v1::ClusterStatus& status);

// Of a result from one process. `plan` stands for its agents.
v1::Overview OverviewOf(const problems::Input& input, const v1::Result& result,
                        const formats::Plan& plan);

}  // namespace evenkeel::dashboard

#endif  // EVENKEEL_COORDINATOR_DASHBOARD_OVERVIEW_H_
