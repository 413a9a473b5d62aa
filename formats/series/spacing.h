// How long a row holds where the file gives only one time for it.

#ifndef EVENKEEL_FORMATS_SERIES_SPACING_H_
#define EVENKEEL_FORMATS_SERIES_SPACING_H_

#include <span>

#include "absl/time/time.h"
#include "formats/series/timeline.h"

namespace evenkeel::formats {

// Gives each stretch without a length the file's step at that place, so that a missing row leaves a
// gap while a change from hours to quarters does not. The stretches are sorted. A single one lasts
// for `lone`. Under `mark_ends` they grow backwards.
void FillLengths(std::span<Stretch> stretches, absl::Duration lone, bool mark_ends);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_SPACING_H_
