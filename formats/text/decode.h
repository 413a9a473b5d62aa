// Converts the bytes of a text file, in whatever encoding it was saved, to the program's UTF-8.

#ifndef EVENKEEL_FORMATS_TEXT_DECODE_H_
#define EVENKEEL_FORMATS_TEXT_DECODE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats {

// Returns UTF-8 without a byte-order mark, with lines that end in \n. It accepts UTF-8, UTF-16 and
// UTF-32, and reads other bytes as Windows-1252. That is a guess, so unless `notes` is null it adds
// a note there, and refuses the text where the guess is plainly wrong. Returns InvalidArgument,
// naming `name`, if the bytes are empty or are not text.
absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& name,
                                       std::vector<std::string>* notes);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TEXT_DECODE_H_
