// Converts between numbers and text, in the same way in every locale.

#ifndef EVENKEEL_SOLVER_BASE_NUMBER_H_
#define EVENKEEL_SOLVER_BASE_NUMBER_H_

#include <optional>
#include <string>
#include <string_view>

namespace evenkeel {

// Parses a decimal number, with a point as its decimal mark, or an infinity (inf, .inf, Infinity).
// Returns nullopt for any other text, for NaN, and for a number that a double cannot hold.
std::optional<double> ParseNumber(std::string_view text);

// These write the shortest digits that ParseNumber turns back into the same value.
void AppendNumber(double value, std::string& text);
std::string NumberText(double value);

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_NUMBER_H_
