// From the bytes of a file, however it was saved, to text.

#ifndef EVENKEEL_FORMATS_TEXT_DECODE_H_
#define EVENKEEL_FORMATS_TEXT_DECODE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

// UTF-8 without a byte-order mark, with lines that end in \n. Takes UTF-8, UTF-16 and UTF-32; other
// bytes are read as Windows-1252. That is a guess: it adds to `notes`, and is refused where it is
// plainly wrong, unless `notes` is null. InvalidArgument, naming `name`, if there is no text.
absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& name,
                                       std::vector<std::string>* notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TEXT_DECODE_H_
