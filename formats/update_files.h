// Updates whose series come from CSV files, such as tomorrow's prices.

#ifndef EVENKEEL_FORMATS_UPDATE_FILES_H_
#define EVENKEEL_FORMATS_UPDATE_FILES_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "evenkeel/v1/services.pb.h"

namespace evenkeel::formats {

// Whether any series of the request names a file in place of numbers.
bool NamesFiles(v1::UpdateRequest request);

// Turns each series that names a file into its numbers, with paths relative to `folder`. They begin
// where the request says, or else with the first period, from the current one on, that all the
// files cover whole. Each runs to its file's end, or to the request's. Errors are InvalidArgument.
absl::Status ReadUpdateFiles(const v1::CurrentHorizon& current, const std::string& folder,
                             v1::UpdateRequest& request, std::vector<std::string>& notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_UPDATE_FILES_H_
