// Saves and loads a fit's model, which is a v1::Model as one line of JSON.

#ifndef EVENKEEL_FORMATS_DATA_MODEL_FILE_H_
#define EVENKEEL_FORMATS_DATA_MODEL_FILE_H_

#include <string>

#include "absl/status/statusor.h"
#include "evenkeel/v1/result.pb.h"

namespace evenkeel::formats {

// Replaces the file whole, or leaves it as it was.
absl::Status SaveModel(const v1::Result& result, const std::string& path);

// InvalidArgument for any file that is not a whole model of a known version.
absl::StatusOr<v1::Model> LoadModel(const std::string& path);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_MODEL_FILE_H_
