// Works out the stretch of absolute time for which each row of a sheet holds. This is where time
// zones, changes of the clocks and ambiguous dates are resolved.

#ifndef EVENKEEL_FORMATS_SERIES_TIMELINE_H_
#define EVENKEEL_FORMATS_SERIES_TIMELINE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "formats/series/sheet.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::formats {

// The interval [begin, end) in which a row's values apply.
struct Stretch {
  absl::Time begin;
  absl::Time end;
  const SheetRow* row;
};

struct Timeline {
  // They are sorted by their beginnings, and may overlap or leave gaps. There are none if the sheet
  // has no time stamps.
  std::vector<Stretch> stretches;
  // The rows for times that do not exist because the clocks go forward. Some exports have such
  // rows, with no value.
  std::vector<const SheetRow*> skipped;
  // It is false if the sheet has only times of day.
  bool dated = false;
};

absl::StatusOr<Timeline> MakeTimeline(const Sheet& sheet, const scenario::Horizon& horizon,
                                      std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_TIMELINE_H_
