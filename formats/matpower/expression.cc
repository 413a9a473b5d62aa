#include "formats/matpower/expression.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

#include "solver/base/number.h"

namespace evenkeel::formats::matlab {
namespace {

class Evaluator {
 public:
  Evaluator(Tokens tokens, const Lookup& lookup) : rest_(tokens), lookup_(lookup) {}

  double All() {
    const double value = Sum();
    return rest_.empty() ? value : NAN;
  }

 private:
  double Sum() {
    for (double value = Product();;) {
      if (Take("+")) {
        value += Product();
      } else if (Take("-")) {
        value -= Product();
      } else {
        return value;
      }
    }
  }

  double Product() {
    for (double value = Power();;) {
      if (Take("*")) {
        value *= Power();
      } else if (Take("/")) {
        value /= Power();
      } else {
        return value;
      }
    }
  }

  // In MATLAB ^ binds from the left, and tighter than a sign.
  double Power() {
    const double sign = Sign();
    double value = Operand();
    while (Take("^")) {
      const double exponent_sign = Sign();
      const double exponent = exponent_sign * Operand();
      // pow(NaN, 0) and pow(1, NaN) are 1.
      value = std::isnan(value) || std::isnan(exponent) ? NAN : std::pow(value, exponent);
    }
    return sign * value;
  }

  double Sign() {
    for (double sign = 1;;) {
      if (Take("-") || Take("\u2212")) {
        sign = -sign;
      } else if (!Take("+")) {
        return sign;
      }
    }
  }

  double Operand() {
    if (rest_.empty()) return NAN;
    const Token& token = rest_.front();
    rest_ = rest_.subspan(1);
    if (token.kind == Token::Kind::kNumber) return Number(token.text);
    if (token.Is("(")) return Group();
    if (token.Is("sqrt") && Take("(")) return std::sqrt(Group());
    if (token.Is("Inf") || token.Is("inf")) return INFINITY;
    if (token.Is("true") || token.Is("false")) return token.Is("true") ? 1 : 0;
    if (token.Is("pi")) return std::numbers::pi;
    return token.kind == Token::Kind::kWord ? lookup_(token.text) : NAN;
  }

  double Group() {
    const double value = Sum();
    return Take(")") ? value : NAN;
  }

  // Fortran's 1.5d3 is a number too.
  static double Number(std::string_view token) {
    std::string text(token);
    std::ranges::replace_if(
        text, [](char c) { return c == 'd' || c == 'D'; }, 'e');
    return ParseNumber(text).value_or(NAN);
  }

  bool Take(std::string_view text) {
    if (rest_.empty() || !rest_.front().Is(text)) return false;
    rest_ = rest_.subspan(1);
    return true;
  }

  Tokens rest_;
  const Lookup& lookup_;
};

}  // namespace

double Evaluate(Tokens tokens, const Lookup& lookup) {
  // This also bounds the recursion.
  constexpr size_t kMostTokens = 200;
  return tokens.size() <= kMostTokens ? Evaluator(tokens, lookup).All() : NAN;
}

}  // namespace evenkeel::formats::matlab
