// The one door between files and text.

#ifndef EVENKEEL_FORMATS_TEXT_FILE_H_
#define EVENKEEL_FORMATS_TEXT_FILE_H_

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

// The file's text as DecodeText gives it. InvalidArgument, naming the file, if it is missing, a
// folder, too large, empty or not text.
absl::StatusOr<std::string> ReadText(const std::string& path,
                                     std::vector<std::string>* notes = nullptr);

// In lower case, with its dot.
std::string Extension(const std::string& path);

// Takes a text in pieces.
using Sink = std::function<absl::Status(std::string_view)>;

// InvalidArgument if WriteFile could not write there.
absl::Status CheckWritable(const std::string& path);

// Replaces the file with what `write` gives to its sink, or on any failure leaves it as it was. A
// device or a pipe is written in place.
absl::Status WriteFile(const std::string& path,
                       const std::function<absl::Status(const Sink&)>& write);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TEXT_FILE_H_
