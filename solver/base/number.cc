#include "solver/base/number.h"

#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"

namespace evenkeel {

std::optional<double> ParseNumber(std::string_view text) {
  constexpr std::string_view kTypesetMinus = "\u2212";
  const bool negative = text.starts_with('-') || text.starts_with(kTypesetMinus);
  if (negative || text.starts_with('+')) {
    text.remove_prefix(text.starts_with(kTypesetMinus) ? kTypesetMinus.size() : 1);
  }
  // YAML writes infinity as ".inf".
  if (text.size() == 4 && text[0] == '.' && absl::ascii_isalpha(text[1])) text.remove_prefix(1);
  if (text.empty() || text.front() == '-') return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || std::isnan(value)) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

void AppendNumber(double value, std::string& text) {
  if (value == 0) {
    text += '0';  // Never "-0".
    return;
  }
  const bool ordinary = std::abs(value) >= 1e-5 && std::abs(value) < 1e15;
  const auto format = ordinary ? std::chars_format::fixed : std::chars_format::scientific;
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), value, format).ptr);
}

std::string NumberText(double value) {
  std::string text;
  AppendNumber(value, text);
  return text;
}

}  // namespace evenkeel
