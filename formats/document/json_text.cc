#include "formats/document/json_text.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "solver/base/number.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {

void AppendJsonString(std::string_view value, std::string& text) {
  constexpr char32_t kReplacement = 0xFFFD;
  text += '"';
  while (!value.empty()) {
    const char32_t character = TakeCharacter(value).value_or(kReplacement);
    if (character == '"' || character == '\\') text += '\\';
    if (IsPrintable(character)) {
      AppendCharacter(character, text);
    } else {
      absl::StrAppendFormat(&text, "\\u%04x", static_cast<unsigned>(character));
    }
  }
  text += '"';
}

void AppendJsonNumber(double value, std::string& text) {
  if (std::isfinite(value)) {
    AppendNumber(value, text);
  } else if (std::isnan(value)) {
    text += "\"NaN\"";
  } else {
    text += value > 0 ? "\"Infinity\"" : "\"-Infinity\"";
  }
}

}  // namespace evenkeel::formats
