#include "formats/series/spacing.h"

#include <algorithm>
#include <vector>

namespace evenkeel::formats {
namespace {

// Rounds the times to whole minutes, unless rows are less than four minutes apart. A logger's
// stamps stray by seconds, which would otherwise read as gaps.
void SnapToMinutes(std::span<Stretch> stretches) {
  for (size_t i = 1; i < stretches.size(); ++i) {
    const absl::Duration distance = stretches[i].begin - stretches[i - 1].begin;
    if (distance > absl::ZeroDuration() && distance < absl::Minutes(4)) return;
  }
  for (Stretch& stretch : stretches) {
    if (stretch.end != stretch.begin) continue;
    const absl::Duration late = stretch.begin - absl::UnixEpoch() + absl::Seconds(30);
    stretch.begin = stretch.end = absl::UnixEpoch() + absl::Floor(late, absl::Minutes(1));
  }
}

// Returns each distance between two times if it is a step of the file, and infinity in its place if
// not. A step is the shortest distance, or one that recurs too often in a row to be a gap.
std::vector<absl::Duration> RegularSteps(std::span<const absl::Duration> distances) {
  constexpr size_t kHoursInARow = 2;
  constexpr size_t kOthersInARow = 12;
  const absl::Duration shortest = std::ranges::min(distances);
  std::vector<absl::Duration> steps;
  while (steps.size() < distances.size()) {
    const absl::Duration distance = distances[steps.size()];
    size_t run = 1;
    while (steps.size() + run < distances.size() && distances[steps.size() + run] == distance)
      ++run;
    const bool regular =
        distance == shortest || run >= (distance == absl::Hours(1) ? kHoursInARow : kOthersInARow);
    steps.insert(steps.end(), run, regular ? distance : absl::InfiniteDuration());
  }
  return steps;
}

// Returns a step for every distance. Between two different steps the shorter one applies, so that
// no gap is covered up.
std::vector<absl::Duration> StepsEverywhere(std::span<const absl::Duration> distances) {
  std::vector<absl::Duration> before = RegularSteps(distances);
  std::vector<absl::Duration> after = before;
  for (size_t i = 1, j = before.size() - 1; i < before.size(); ++i, --j) {
    if (before[i] == absl::InfiniteDuration()) before[i] = before[i - 1];
    if (after[j - 1] == absl::InfiniteDuration()) after[j - 1] = after[j];
  }
  for (size_t i = 0; i < before.size(); ++i) {
    before[i] = std::min({before[i], after[i], distances[i]});
  }
  return before;
}

}  // namespace

void FillLengths(std::span<Stretch> stretches, absl::Duration lone, bool mark_ends) {
  SnapToMinutes(stretches);
  std::vector<absl::Duration> distances;
  // For each stretch, how many different times come before its own.
  std::vector<size_t> ranks = {0};
  for (size_t i = 1; i < stretches.size(); ++i) {
    const absl::Duration distance = stretches[i].begin - stretches[i - 1].begin;
    if (distance > absl::ZeroDuration()) distances.push_back(distance);
    ranks.push_back(distances.size());
  }
  if (distances.empty()) distances.push_back(lone);
  const std::vector<absl::Duration> steps = StepsEverywhere(distances);
  for (size_t i = 0; i < stretches.size(); ++i) {
    Stretch& stretch = stretches[i];
    if (stretch.end != stretch.begin) continue;
    if (mark_ends) {
      stretch.begin -= steps[std::max<size_t>(ranks[i], 1) - 1];
    } else {
      stretch.end += steps[std::min(ranks[i], steps.size() - 1)];
    }
  }
}

}  // namespace evenkeel::formats
