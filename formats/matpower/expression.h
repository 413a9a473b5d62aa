// Works out the arithmetic that cases write in place of a number, such as 135/sqrt(3).

#ifndef EVENKEEL_FORMATS_MATPOWER_EXPRESSION_H_
#define EVENKEEL_FORMATS_MATPOWER_EXPRESSION_H_

#include <functional>
#include <string_view>

#include "formats/matpower/lexer.h"

namespace evenkeel::formats::matlab {

// Gives a variable's value, or NaN if it has none.
using Lookup = std::function<double(std::string_view)>;

// The value of the expression. It is NaN if that has anything but numbers, variables, Inf, pi,
// sqrt, + - * / ^ and round brackets.
double Evaluate(Tokens tokens, const Lookup& lookup);

}  // namespace evenkeel::formats::matlab

#endif  // EVENKEEL_FORMATS_MATPOWER_EXPRESSION_H_
