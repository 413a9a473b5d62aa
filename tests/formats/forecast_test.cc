// Forecasts: what stands in for missing data, and how updates are laid over a series.

#include "solver/scenario/forecast.h"

#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "solver/random.h"

namespace evenkeel::formats {
namespace {

using testing::ElementsAre;

v1::Series Listing(const std::vector<double>& values) {
  v1::Series series;
  series.mutable_values()->Assign(values.begin(), values.end());
  return series;
}

TEST(Forecast, EarlierValuesStandInWhereThereIsNoData) {
  const v1::Series data = Listing({1, 2, 3, 4});
  v1::SeriesPatch patch;
  EXPECT_THAT(scenario::Forecast(data, 2, patch, 0).Window(1, 7), ElementsAre(1, 1, 2, 3, 4, 4, 4));
  EXPECT_THAT(scenario::Forecast(data, 0, patch, 3).Window(3, 6), ElementsAre(4, 2, 3, 4, 2, 3));
  EXPECT_THAT(scenario::Forecast(data, 0, patch, 6).Window(3, 6), ElementsAre(4, 4, 4, 1, 2, 3));
  EXPECT_EQ(scenario::Forecast(data, 0, patch, 3).FirstMissing(2, 5), 4);
  ASSERT_TRUE(
      scenario::LayOver(Listing({7, 8}), {.now = 300, .from = 300, .limit = 999}, 3, patch).ok());
  scenario::DropPast(3'000'000'000, 3, patch);
  EXPECT_THAT(scenario::Forecast(data, 0, patch, 3).Window(3'000'000'000, 3), ElementsAre(7, 8, 3));
}

TEST(Forecast, KeepsTheLastWordOnEachPeriodInBoundedRoom) {
  constexpr int kReach = 12;
  constexpr int kEnd = 2000;
  const v1::Series data = Listing({-1});
  std::vector<double> truth(kEnd + 2 * kReach, -1);
  v1::SeriesPatch patch;
  math::Random random(1);
  for (int now = 0; now < kEnd; now += random.Below(3) * random.Below(9)) {
    scenario::DropPast(now, 4, patch);
    scenario::UpdateSpan span{.now = now, .from = now - 1 + random.Below(6), .limit = now + kReach};
    std::vector<double> values(random.Chance(0.5) ? 1 : 2 + random.Below(5));
    for (double& value : values) value = random.Uniform();
    int64_t end = span.from + std::ssize(values);
    if (values.size() == 1) {
      if (random.Chance(0.7)) span.until = end + 1 + random.Below(5);
      end = span.until.value_or(std::ssize(truth));
    }
    ASSERT_TRUE(scenario::LayOver(Listing(values), span, 4, patch).ok());
    for (int64_t period = std::max<int64_t>(span.from, 0); period < end; ++period) {
      truth[period] = values[values.size() == 1 ? 0 : period - span.from];
    }
    ASSERT_THAT(scenario::Forecast(data, 0, patch, 4).Window(now, kReach),
                testing::ElementsAreArray(&truth[now], kReach));
    ASSERT_LE(patch.values_size(), 4 + kReach);
  }
}

}  // namespace
}  // namespace evenkeel::formats
