// Reads and writes whole text files, with errors that name the file. The readers and writers of all
// formats go through it.

#ifndef EVENKEEL_FORMATS_TEXT_FILE_H_
#define EVENKEEL_FORMATS_TEXT_FILE_H_

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

// Returns the file's text as DecodeText gives it. Returns InvalidArgument, naming the file, if it
// is missing, a folder, too large, empty or not text.
absl::StatusOr<std::string> ReadText(const std::string& path,
                                     std::vector<std::string>* notes = nullptr);

// Returns the path's extension in lower case, with its dot.
std::string Extension(const std::string& path);

// Receives a text piece by piece, so that a large one need not be held in memory.
using Sink = std::function<absl::Status(std::string_view)>;

// Returns InvalidArgument if WriteFile could not write there, so that a command can fail before its
// work rather than after.
absl::Status CheckWritable(const std::string& path);

// Replaces the file atomically with what `write` gives to its sink. After any failure the file is
// as it was. Standard output, a device or a pipe is instead written in place.
absl::Status WriteFile(const std::string& path,
                       const std::function<absl::Status(const Sink&)>& write);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TEXT_FILE_H_
