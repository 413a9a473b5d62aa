#include "faults/sim/node.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"

namespace evenkeel::sim {

SimulatedNode::SimulatedNode(int index, std::vector<std::string> names, Observer& observer,
                             math::Random& random)
    : index_(index),
      names_(std::move(names)),
      observer_(observer),
      random_(random),
      reading_(runtime::FromSeconds(random.Uniform(1, 1e6))) {
  Move();
}

void SimulatedNode::Move() { address_ = absl::StrCat("node", index_, ":", ++moves_); }

runtime::Time SimulatedNode::Clock(runtime::Time now) const {
  return reading_ + runtime::Duration(
                        static_cast<int64_t>(static_cast<double>((now - set_at_).count()) * rate_));
}

runtime::Time SimulatedNode::WorldTime(runtime::Time reading) const {
  if (reading == runtime::kNever) return runtime::kNever;
  if (reading <= Clock(now_)) return now_;
  const double wait = std::ceil(static_cast<double>((reading - reading_).count()) / rate_);
  return set_at_ + runtime::Duration(static_cast<int64_t>(wait) + 1);
}

void SimulatedNode::ScaleClock(double factor, runtime::Time now) {
  reading_ = Clock(now);
  set_at_ = now_ = now;
  rate_ *= factor;
}

void SimulatedNode::Start(std::vector<std::unique_ptr<runtime::Machine>> machines) {
  headers_.clear();
  for (const auto& machine : machines) headers_.push_back(machine->HeaderToCoordinator());
  host_.emplace(std::move(machines), *this, *this);
}

void SimulatedNode::Kill() {
  host_.reset();
  crash_point_ = CrashPoint::kNone;
  died_ = false;
}

runtime::Time SimulatedNode::Run(runtime::Time now) {
  now_ = now;
  return WorldTime(host_->Run(Clock(now)));
}

absl::Status SimulatedNode::Commit(std::span<const runtime::Record> writes) {
  died_ = crash_point_ != CrashPoint::kNone;
  // After a failed sync, the data may have reached the disk all the same.
  if (crash_point_ != CrashPoint::kBeforeSync && (disk_faults == 0 || random_.Chance(0.2))) {
    for (const runtime::Record& write : writes) {
      if (write.value) {
        disk_[write.owner][write.key] = *write.value;
      } else {
        disk_[write.owner].erase(write.key);
      }
      observer_.Stored(write);
    }
  }
  return disk_faults > 0 ? absl::ResourceExhaustedError("the disk is full") : absl::OkStatus();
}

void SimulatedNode::Publish(const runtime::Publication& publication) {
  if (died_ && crash_point_ != CrashPoint::kAfterPublishing) return;
  v1::Setpoint setpoint = publication.setpoint;
  setpoint.set_uptime(runtime::ToSeconds(now_));
  if (publication.valid_until != runtime::kNever) {
    setpoint.set_valid_for(runtime::ToSeconds(WorldTime(publication.valid_until) - now_));
  }
  observer_.Published(setpoint);
}

void SimulatedNode::Send(std::vector<runtime::Outgoing>& sends) {
  for (runtime::Outgoing& outgoing : sends) {
    if (died_ && (crash_point_ != CrashPoint::kAfterPublishing || random_.Chance(0.5))) continue;
    observer_.Sent(*this, std::move(outgoing));
  }
}

}  // namespace evenkeel::sim
