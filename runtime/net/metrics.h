// Collects a service's metrics for one scrape, and writes them in Prometheus's text format.

#ifndef EVENKEEL_RUNTIME_NET_METRICS_H_
#define EVENKEEL_RUNTIME_NET_METRICS_H_

#include <atomic>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "runtime/machine/store.h"

namespace evenkeel::net {

inline constexpr char kMetricsType[] = "text/plain; version=0.0.4; charset=utf-8";

class Metrics {
 public:
  using Labels = std::vector<std::pair<std::string, std::string>>;

  // Adds one series. It is a counter if its name ends in _total, and otherwise a gauge. A label's
  // value may be any text.
  void Add(const std::string& name, const std::string& help, double value, Labels labels = {});

  // Adds the process's memory, processor time and start time, under the names that all exporters
  // use.
  void AddProcess();

  std::string Text() const;

 private:
  struct Family {
    std::string name;
    std::string help;
    std::vector<std::pair<Labels, double>> series;
  };

  std::vector<Family> families_;
};

// Wraps a store, to count and time its commits.
class MeteredStore final : public runtime::Store {
 public:
  explicit MeteredStore(runtime::Store& store) : store_(store) {}

  absl::Status Commit(std::span<const runtime::Record> writes) override;

  // Adds the store's metrics. Any thread may call it, even during a commit.
  void AddTo(Metrics& metrics) const;

 private:
  runtime::Store& store_;
  std::atomic<int64_t> commits_ = 0;
  std::atomic<int64_t> failures_ = 0;
  std::atomic<int64_t> microseconds_ = 0;
  std::atomic<bool> writable_ = true;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_METRICS_H_
