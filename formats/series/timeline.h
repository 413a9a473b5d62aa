// The stretch of time for which each row of a sheet holds.

#ifndef EVENKEEL_FORMATS_SERIES_TIMELINE_H_
#define EVENKEEL_FORMATS_SERIES_TIMELINE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "formats/series/sheet.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::formats {

struct Stretch {
  absl::Time begin;
  absl::Time end;
  const SheetRow* row;
};

struct Timeline {
  // By their beginnings; they may overlap or leave gaps. Empty where the sheet has no time stamps.
  std::vector<Stretch> stretches;
  // The rows of times that the clocks skip. Some exports have them, with no value.
  std::vector<const SheetRow*> skipped;
  // False where the sheet has only times of day.
  bool dated = false;
};

absl::StatusOr<Timeline> MakeTimeline(const Sheet& sheet, const scenario::Horizon& horizon,
                                      std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_TIMELINE_H_
