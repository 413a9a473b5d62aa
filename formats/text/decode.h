// From the bytes of a file, however it was saved, to text.

#ifndef EVENKEEL_FORMATS_TEXT_DECODE_H_
#define EVENKEEL_FORMATS_TEXT_DECODE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel {

// UTF-8 without a byte-order mark, with lines that end in \n. Takes UTF-8, UTF-16 and UTF-32. Bytes
// that are none of these are read as Windows-1252, which is a guess, so it adds to `notes` if that
// is not null. InvalidArgument, naming `name`, if there is no text.
absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& name,
                                       std::vector<std::string>* notes);

}  // namespace evenkeel

#endif  // EVENKEEL_FORMATS_TEXT_DECODE_H_
