// What the coordinator shows to people and to Prometheus.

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
  // For each status that the coordinator makes, in order.
  void Note(const v1::ClusterStatus& status, runtime::Time now);

  v1::Overview OverviewWith(const v1::ClusterStatus& status) const;
  void AddMetrics(const v1::ClusterStatus& status, net::Metrics& metrics) const;

 private:
  static constexpr double kWindowSeconds = 900;

  // In seconds since 1970, by the wall clock as it is now.
  double Started() const { return runtime::ToSeconds(net::WallClock() - (net::Uptime() - start_)); }

  const runtime::Time start_ = net::Uptime();
  mutable std::mutex mutex_;
  dashboard::History history_{kWindowSeconds};
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SERVICE_MONITOR_H_
