// Writes single strings and numbers as JSON.

#ifndef EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_
#define EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_

#include <string>
#include <string_view>

namespace evenkeel::formats {

// Appends `value` in quotes. Every unprintable character is escaped, so the text is safe on a
// terminal.
void AppendJsonString(std::string_view value, std::string& text);

// JSON has no infinities or NaN, so those are written as strings, as in Protocol Buffers' own
// mapping.
void AppendJsonNumber(double value, std::string& text);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_
