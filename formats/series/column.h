// One column of a sheet, as one value a period.

#ifndef EVENKEEL_FORMATS_SERIES_COLUMN_H_
#define EVENKEEL_FORMATS_SERIES_COLUMN_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/series/sheet.h"
#include "formats/series/timeline.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::formats {

// `name` is a title, a number from 1, or empty for the only column of numbers. Each value is the
// mean over its period. Where the timeline has stretches, the horizon must have a start. Up to
// Horizon::later values follow the horizon's, as far as the first that is missing.
absl::StatusOr<std::vector<double>> ReadColumn(const Sheet& sheet, const std::string& name,
                                               const Timeline& timeline,
                                               const scenario::Horizon& horizon);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_COLUMN_H_
