// The dashboard as one HTML file that needs no other.

#ifndef EVENKEEL_COORDINATOR_DASHBOARD_PAGE_H_
#define EVENKEEL_COORDINATOR_DASHBOARD_PAGE_H_

#include <string>

#include "evenkeel/v1/overview.pb.h"

namespace evenkeel::dashboard {

// The page of a running cluster. It keeps asking its own server for v1/overview.
std::string LivePage();

// A page that holds `overview`, and needs no server.
std::string ReportPage(const v1::Overview& overview);

}  // namespace evenkeel::dashboard

#endif  // EVENKEEL_COORDINATOR_DASHBOARD_PAGE_H_
