#include "runtime/net/metrics.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>

#include "runtime/net/system.h"

namespace evenkeel::net {
namespace {

const runtime::WallTime kProcessStart = WallClock();

}  // namespace

void Metrics::Add(const std::string& name, const std::string& help, double value, Labels labels) {
  auto family = std::ranges::find(families_, name, &Family::name);
  if (family == families_.end()) family = families_.insert(family, {name, help});
  family->series.emplace_back(std::move(labels), value);
}

void Metrics::AddProcess() {
  double pages = 0;
  double resident = 0;
  if (std::ifstream("/proc/self/statm") >> pages >> resident) {
    Add("process_resident_memory_bytes", "Resident memory.", resident * getpagesize());
  }
  Add("process_cpu_seconds_total", "User and system processor time.",
      static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
  Add("process_start_time_seconds", "When the process started, in seconds since 1970.",
      runtime::ToSeconds(kProcessStart));
}

std::string Metrics::Text() const {
  std::vector<prometheus::MetricFamily> families;
  families.reserve(families_.size());
  for (const auto& [name, help, series] : families_) {
    prometheus::MetricFamily& family = families.emplace_back();
    family.name = name;
    family.help = help;
    family.type =
        name.ends_with("_total") ? prometheus::MetricType::Counter : prometheus::MetricType::Gauge;
    for (const auto& [labels, value] : series) {
      prometheus::ClientMetric& metric = family.metric.emplace_back();
      metric.counter.value = metric.gauge.value = value;
      for (const auto& [key, text] : labels) metric.label.push_back({key, text});
    }
  }
  return prometheus::TextSerializer().Serialize(families);
}

absl::Status MeteredStore::Commit(std::span<const runtime::Record> writes) {
  const runtime::Time began = Uptime();
  absl::Status status = store_.Commit(writes);
  microseconds_ += (Uptime() - began).count();
  ++commits_;
  if (!status.ok()) ++failures_;
  writable_ = status.ok();
  return status;
}

void MeteredStore::AddTo(Metrics& metrics) const {
  metrics.Add("evenkeel_store_commits_total", "Commits that were tried.", commits_);
  metrics.Add("evenkeel_store_commit_failures_total", "Commits that failed.", failures_);
  metrics.Add("evenkeel_store_commit_seconds_total", "Time spent in commits.",
              runtime::ToSeconds(runtime::Duration(microseconds_)));
  metrics.Add("evenkeel_store_writable", "0 while commits fail.", writable_ ? 1 : 0);
}

}  // namespace evenkeel::net
