// Turns one column of a sheet (formats/series/sheet.h) into a series with one value for each
// period.

#ifndef EVENKEEL_FORMATS_SERIES_COLUMN_H_
#define EVENKEEL_FORMATS_SERIES_COLUMN_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "formats/series/sheet.h"
#include "formats/series/timeline.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::formats {

// `name` is the column's title, or its number counted from 1, or empty for the only column that
// holds numbers. Each value is the mean over its period. If the timeline has stretches, the horizon
// must have a start.
//
// The horizon's own periods must all have a value. Up to Horizon::later more values follow them, as
// far as the first that is missing.
absl::StatusOr<std::vector<double>> ReadColumn(const Sheet& sheet, const std::string& name,
                                               const Timeline& timeline,
                                               const scenario::Horizon& horizon);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_SERIES_COLUMN_H_
