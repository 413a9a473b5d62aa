// Numbers as text, the same in every locale.

#ifndef EVENKEEL_SOLVER_BASE_NUMBER_H_
#define EVENKEEL_SOLVER_BASE_NUMBER_H_

#include <optional>
#include <string>
#include <string_view>

namespace evenkeel {

// A decimal number with a point, or an infinity (inf, .inf, Infinity). None for NaN and for a
// number that a double cannot hold.
std::optional<double> ParseNumber(std::string_view text);

// The shortest text that ParseNumber turns into the same value.
void AppendNumber(double value, std::string& text);
std::string NumberText(double value);

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_NUMBER_H_
