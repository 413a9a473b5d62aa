// To be preloaded: moves std::chrono::system_clock by the seconds in the file $FALSE_CLOCK_FILE.
//
// That is Evenkeel's only wall clock. A fake of the C library's would leave gRPC's time-outs at
// odds with the kernel, which a real jump does not.

#include <chrono>
#include <cstdlib>
#include <ctime>
#include <fstream>

std::chrono::system_clock::time_point std::chrono::system_clock::now() noexcept {
  long offset = 0;
  if (const char* path = std::getenv("FALSE_CLOCK_FILE")) std::ifstream(path) >> offset;
  timespec real{};
  clock_gettime(CLOCK_REALTIME, &real);
  return time_point(seconds(real.tv_sec + offset) + nanoseconds(real.tv_nsec));
}
