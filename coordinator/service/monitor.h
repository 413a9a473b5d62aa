// Turns the coordinator's statuses into the dashboard's overview and into Prometheus metrics.

#ifndef EVENKEEL_COORDINATOR_SERVICE_MONITOR_H_
#define EVENKEEL_COORDINATOR_SERVICE_MONITOR_H_

#include <mutex>

#include "coordinator/dashboard/history.h"
#include "runtime/net/metrics.h"
#include "runtime/net/system.h"

namespace evenkeel::coordinator {

// Thread-safe. It keeps its history in memory only.
class Monitor {
 public:
  // Adds a status to the history. Call it for each status that the coordinator makes, in order.
  void Note(const v1::ClusterStatus& status, runtime::Time now);

  // The overview of `status`, with the history added.
  v1::Overview OverviewWith(const v1::ClusterStatus& status) const;
  void AddMetrics(const v1::ClusterStatus& status, net::Metrics& metrics) const;

 private:
  static constexpr double kWindowSeconds = 900;

  // When the monitor started, in seconds since 1970. It is computed from the present wall clock, so
  // that it follows a correction of that clock.
  double Started() const { return runtime::ToSeconds(net::WallClock() - (net::Uptime() - start_)); }

  const runtime::Time start_ = net::Uptime();
  mutable std::mutex mutex_;
  dashboard::History history_{kWindowSeconds};  // Guarded by mutex_.
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_MONITOR_H_
