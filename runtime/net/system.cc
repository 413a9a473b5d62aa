#include "runtime/net/system.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <array>
#include <ctime>

#include "absl/time/time.h"
#include "solver/base/check.h"

namespace evenkeel::net {

runtime::Time Uptime() {
  timespec now = {};
  EK_CHECK(clock_gettime(CLOCK_BOOTTIME, &now) == 0);
  return absl::ToChronoMicroseconds(absl::DurationFromTimespec(now));
}

runtime::WallTime WallClock() {
  return std::chrono::round<runtime::WallTime>(std::chrono::system_clock::now().time_since_epoch());
}

uint64_t Entropy() {
  uint64_t bits = 0;
  EK_CHECK(getentropy(&bits, sizeof bits) == 0);
  return bits;
}

Alarm::Alarm()
    : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      timer_(timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC | TFD_NONBLOCK)) {
  EK_CHECK(event_.ok() && timer_.ok());
}

void Alarm::SleepUntil(runtime::Time time) {
  if (time <= Uptime()) return;
  // A timer that is set for an earlier time is left alone, since setting it again costs more than a
  // rare early return.
  if (time < set_for_) {
    const itimerspec once = {.it_value = absl::ToTimespec(absl::FromChrono(time))};
    EK_CHECK(timerfd_settime(timer_.get(), TFD_TIMER_ABSTIME, &once, nullptr) == 0);
    set_for_ = time;
  }
  std::array<pollfd, 2> sources = {{{event_.get(), POLLIN}, {timer_.get(), POLLIN}}};
  poll(sources.data(), sources.size(), -1);
  eventfd_t count = 0;
  if (sources[0].revents != 0) eventfd_read(event_.get(), &count);
  if (sources[1].revents != 0 && read(timer_.get(), &count, sizeof count) > 0)
    set_for_ = runtime::kNever;
}

void Alarm::Wake() { eventfd_write(event_.get(), 1); }

}  // namespace evenkeel::net
