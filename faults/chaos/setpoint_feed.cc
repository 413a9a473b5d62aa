#include "faults/chaos/setpoint_feed.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "deploy/launch/files.h"
#include "formats/document/message_reader.h"
#include "solver/base/status_macros.h"

namespace evenkeel::chaos {
namespace {

constexpr mode_t kForAll = 0666;
// This is enough for the seconds in which a container starts and nothing is read.
constexpr int kPipeBytes = 1 << 20;

// Moves a late setpoint to the time `until`, without extending its lease. Its writer was held up
// after it had read the clock, so the device learns of it only then.
void Postpone(v1::Setpoint& setpoint, double until) {
  if (setpoint.has_valid_for()) {
    setpoint.set_valid_for(std::max(0.0, setpoint.uptime() + setpoint.valid_for() - until));
  }
  setpoint.set_uptime(until);
}

}  // namespace

SetpointFeed::~SetpointFeed() {
  for (const auto& [pipe, source] : sources_) {
    unlink(pipe.c_str());
    rmdir(pipe.parent_path().c_str());
  }
}

absl::Status SetpointFeed::Add(const std::filesystem::path& pipe) {
  EK_RETURN_IF_ERROR(launch::MakeFolder(pipe.parent_path(), launch::kPrivateFolder));
  if (mkfifo(pipe.c_str(), kForAll) != 0) return runtime::SystemFailure("make the pipe", pipe);
  // It is opened for writing too, so that reading never meets an end of file while the writer is
  // down.
  runtime::Descriptor& end = sources_[pipe].pipe;
  end = runtime::Descriptor(open(pipe.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  if (!end.ok()) return runtime::SystemFailure("open the pipe", pipe);
  fcntl(end.get(), F_SETPIPE_SZ, kPipeBytes);
  return launch::SetMode(pipe, kForAll);
}

absl::Status SetpointFeed::Read(const std::filesystem::path& pipe, Source& source) {
  int waiting = 0;
  if (ioctl(source.pipe.get(), FIONREAD, &waiting) != 0)
    return runtime::SystemFailure("read", pipe);
  if (waiting == 0) return absl::OkStatus();
  std::string text(waiting, '\0');
  if (read(source.pipe.get(), text.data(), waiting) != waiting)
    return runtime::SystemFailure("read", pipe);
  text.insert(0, source.unfinished);
  const std::string name = "the setpoints of " + pipe.filename().string();
  std::string_view rest = text;
  for (size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;
       rest.remove_prefix(end + 1)) {
    EK_ASSIGN_OR_RETURN(const formats::Document line,
                        formats::ParseJson(rest.substr(0, end), name));
    v1::Setpoint setpoint;
    EK_RETURN_IF_ERROR(formats::FillMessage(line.root(), name, setpoint));
    held_.push_back(std::move(setpoint));
  }
  source.unfinished = rest;
  return absl::OkStatus();
}

absl::Status SetpointFeed::Drain(double now, const Handler& handler) {
  for (auto& [pipe, source] : sources_) EK_RETURN_IF_ERROR(Read(pipe, source));
  std::ranges::stable_sort(held_, {}, &v1::Setpoint::uptime);
  const auto later = std::ranges::upper_bound(held_, now, {}, &v1::Setpoint::uptime);
  std::vector<v1::Setpoint> due(std::make_move_iterator(held_.begin()),
                                std::make_move_iterator(later));
  held_.erase(held_.begin(), later);
  const double earliest = std::exchange(drained_until_, now);
  for (v1::Setpoint& setpoint : due) {
    if (setpoint.uptime() < earliest) Postpone(setpoint, earliest);
    EK_RETURN_IF_ERROR(handler(setpoint));
  }
  return absl::OkStatus();
}

void SetpointFeed::WriterDied(const std::filesystem::path& pipe) {
  if (const auto found = sources_.find(pipe); found != sources_.end()) {
    found->second.unfinished.clear();
  }
}

}  // namespace evenkeel::chaos
