#pragma once
#include <chrono>
#include <cstdio>
#include <cstdlib>
#define TUNE(n, d)                                                         \
  ([] {                                                                    \
    static const double tv_ = getenv("T_" #n) ? atof(getenv("T_" #n)) : d; \
    return tv_;                                                            \
  }())
inline auto tune_start = std::chrono::steady_clock::now();
inline double TuneClock() {
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - tune_start)
      .count();
}
