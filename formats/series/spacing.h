// Infers how long each row of a series lasts, if the file gives only one time for it.

#ifndef EVENKEEL_FORMATS_SERIES_SPACING_H_
#define EVENKEEL_FORMATS_SERIES_SPACING_H_

#include <span>

#include "absl/time/time.h"
#include "formats/series/timeline.h"

namespace evenkeel::formats {

// Gives each stretch that has no length the file's step at that place. A missing row thus leaves a
// gap, while a change from hours to quarter-hours does not. The stretches must be sorted. If there
// is only one time, its length is `lone`. With `mark_ends`, stretches extend backwards from their
// time.
void FillLengths(std::span<Stretch> stretches, absl::Duration lone, bool mark_ends);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SPACING_H_
