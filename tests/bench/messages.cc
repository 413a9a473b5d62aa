// Prints the seconds that COUNT messages of BYTES in all take on a bare stream, one after another.
// tests/bench/replan.py calls it.
//
//   ninja -C build bench_messages && build/bench_messages COUNT BYTES

#include <cstdint>
#include <iostream>

#include "absl/strings/numbers.h"
#include "bare_stream.h"
#include "runtime/net/system.h"

int main(int argc, char** argv) {
  int64_t count = 0;
  int64_t bytes = 0;
  if (argc != 3 || !absl::SimpleAtoi(argv[1], &count) || !absl::SimpleAtoi(argv[2], &bytes) ||
      count <= 0 || bytes < 0) {
    std::cerr << "usage: bench_messages COUNT BYTES\n";
    return 2;
  }
  evenkeel::BareStream stream(static_cast<int>(bytes / count / sizeof(double)));
  const evenkeel::runtime::Time start = evenkeel::net::Uptime();
  for (int64_t sent = 0; sent < count; sent += 2) stream.RoundTrip();
  std::cout << evenkeel::runtime::ToSeconds(evenkeel::net::Uptime() - start) << "\n";
}
