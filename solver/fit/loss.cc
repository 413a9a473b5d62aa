#include "solver/fit/loss.h"

#include <array>
#include <numbers>

#include "solver/fit/simd.h"

namespace evenkeel::math {
namespace {

// Adding this to a double of moderate size leaves the nearest integer in the lowest bits of the
// sum.
constexpr double kRounder = 0x1.8p52;
constexpr int kMantissaBits = 52;

// Replaces x by exp(x), for x <= 0, as a power of two times a Taylor series. The C library's exp
// takes one number at a time, and would take most of the time of a logistic fit on short rows.
void ExpOfLanes(Lanes& x) {
  constexpr double kLn2High = 0x1.62e42feep-1;
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  constexpr auto kTaylor = [] {
    std::array<double, 14> terms = {1};
    for (size_t n = 1; n < terms.size(); ++n) terms[n] = terms[n - 1] / static_cast<double>(n);
    return terms;
  }();
  // The floor keeps the result far enough from the smallest double that products with it do not
  // become subnormal, which would be slow.
  x = x < -200 ? -200 : x;
  const Lanes rounded = x * std::numbers::log2e + kRounder;
  const Lanes power = rounded - kRounder;
  const Lanes rest = (x - power * kLn2High) - power * kLn2Low;
  const Lanes square = rest * rest;
  Lanes sum = {};
#pragma GCC unroll 7
  for (int n = kTaylor.size() - 2; n >= 0; n -= 2) {
    sum = sum * square + (kTaylor[n] + kTaylor[n + 1] * rest);
  }
  const LaneBits exponent = (reinterpret_cast<LaneBits>(rounded) + 1023) & 0x7FF;
  x = sum * reinterpret_cast<Lanes>(exponent << kMantissaBits);
}

// Replaces x by log(x), for a positive normal x. It splits off a power of two, and for the rest m,
// which is near 1, sums the series of log(m) = 2 * atanh((m - 1) / (m + 1)).
void LogOfLanes(Lanes& x) {
  constexpr int64_t kRootOfHalf = 0x3FE6A09E667F3BCD;
  constexpr int64_t kRounderBits = 0x4338000000000000;
  const auto bits = reinterpret_cast<LaneBits>(x);
  const LaneBits power = (bits - kRootOfHalf) >> kMantissaBits;
  const auto mantissa = reinterpret_cast<Lanes>(bits - power * (int64_t{1} << kMantissaBits));
  const Lanes ratio = (mantissa - 1) / (mantissa + 1);
  const Lanes square = ratio * ratio;
  Lanes sum = {};
#pragma GCC unroll 11
  for (int n = 21; n >= 1; n -= 2) sum = sum * square + 2.0 / n;
  x = sum * ratio + (reinterpret_cast<Lanes>(power + kRounderBits) - kRounder) * std::numbers::ln2;
}

double SumLogistic(std::span<const double> y, std::span<const double> z, std::span<double> slopes,
                   std::span<double> curvatures) {
  // A row's loss is max(-margin, 0) + log(1 + exp(-|margin|)). The second terms are summed as the
  // logarithm of a product, so that many rows share one logarithm. Each factor is between 1 and 2,
  // so each lane's product over a run of this many rows stays finite.
  constexpr size_t kRun = 2048;
  double sum = 0;
  for (size_t first = 0; first < y.size(); first += kRun) {
    Lanes product = {1, 1, 1, 1};
    Lanes wrong = {};
    for (size_t i = first; i < std::min(first + kRun, y.size()); i += kLanes) {
      const size_t left = y.size() - i;
      Lanes label, margin;
      LoadLanes(&y[i], left, label);
      LoadLanes(&z[i], left, margin);
      margin *= label;
      Lanes tail = margin < 0 ? margin : -margin;
      ExpOfLanes(tail);
      product *= 1 + tail * label * label;  // A lane past the end has the label 0.
      wrong -= margin < 0 ? margin : 0;
      if (slopes.empty()) continue;
      const Lanes large = 1 / (1 + tail);
      const Lanes small = tail * large;
      StoreLanes(-label * (margin < 0 ? large : small), left, &slopes[i]);
      if (!curvatures.empty()) StoreLanes(large * small, left, &curvatures[i]);
    }
    LogOfLanes(product);
    sum += SumLanes(product + wrong);
  }
  return sum;
}

double SumSquared(std::span<const double> y, std::span<const double> z, std::span<double> slopes) {
  Lanes sum = {};
  for (size_t i = 0; i < y.size(); i += kLanes) {
    Lanes label, error;
    LoadLanes(&y[i], y.size() - i, label);
    LoadLanes(&z[i], y.size() - i, error);
    error -= label;
    sum += error * error;
    if (!slopes.empty()) StoreLanes(error, y.size() - i, &slopes[i]);
  }
  return SumLanes(sum) / 2;
}

}  // namespace

double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z) {
  return SumLoss(loss, y, z, {}, {});
}

double SumLoss(Loss loss, std::span<const double> y, std::span<const double> z,
               std::span<double> slopes, std::span<double> curvatures) {
  if (loss == Loss::kLogistic) {
    return Vectorised([&] { return SumLogistic(y, z, slopes, curvatures); });
  }
  std::ranges::fill(curvatures, 1);
  return Vectorised([&] { return SumSquared(y, z, slopes); });
}

double SumLossConjugate(Loss loss, std::span<const double> y, std::span<const double> slopes,
                        double scale) {
  return Vectorised([&] {
    Lanes sum = {};
    for (size_t i = 0; i < y.size(); i += kLanes) {
      Lanes label, slope;
      LoadLanes(&y[i], y.size() - i, label);
      LoadLanes(&slopes[i], y.size() - i, slope);
      slope *= scale;
      if (loss == Loss::kSquared) {
        sum += slope * (slope / 2 + label);
        continue;
      }
      // The logistic conjugate is the negative entropy of the probability given to the other class.
      const Lanes chance = -label * slope;
      Lanes one = chance + 1e-300;
      Lanes other = (1 - chance) + 1e-300;
      LogOfLanes(one);
      LogOfLanes(other);
      sum += chance * one + (1 - chance) * other;
    }
    return SumLanes(sum);
  });
}

}  // namespace evenkeel::math
