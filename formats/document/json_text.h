// Single values as JSON.

#ifndef EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_
#define EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_

#include <string>
#include <string_view>

namespace evenkeel::formats {

// In quotes. All that is not printable is escaped, so the text is safe on a terminal.
void AppendJsonString(std::string_view value, std::string& text);

// JSON has no infinities, so they are strings, as in Protocol Buffers' own mapping.
void AppendJsonNumber(double value, std::string& text);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_JSON_TEXT_H_
