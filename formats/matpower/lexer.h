// Splits MATLAB source into statements of tokens, without comments and continuations.

#ifndef EVENKEEL_FORMATS_MATPOWER_LEXER_H_
#define EVENKEEL_FORMATS_MATPOWER_LEXER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace evenkeel::formats::matlab {

struct Token {
  enum class Kind : uint8_t { kNumber, kWord, kString, kSymbol };

  bool Is(std::string_view other) const { return text == other; }
  // +1 for an opening bracket of any kind, -1 for a closing one.
  int Nesting() const;

  // A word includes its dotted fields, as in mpc.bus. Inside brackets a line's end is the symbol ;.
  std::string_view text;
  int line;
  Kind kind;
  bool after_space;
};

using Tokens = std::span<const Token>;

class Lexer {
 public:
  // `text` must outlive the tokens. Errors call it `name`.
  Lexer(std::string_view text, std::string name) : rest_(text), name_(std::move(name)) {}

  // The next statement, with its brackets balanced. Empty at the end of the text.
  absl::StatusOr<std::vector<Token>> Next();

 private:
  // Returns whether it skipped anything.
  bool SkipSpace();
  void SkipComment();
  Token Take(const Token* previous, bool after_space);

  std::string_view rest_;
  std::string name_;
  int line_ = 1;
  // Whether the line holds no token so far.
  bool fresh_line_ = true;
};

// The parts between the `separator`s that stand outside all brackets.
std::vector<Tokens> SplitAt(Tokens tokens, std::string_view separator);

// What stands between `open` and its own closing bracket, if those are the first and last token.
std::optional<Tokens> Inside(Tokens tokens, std::string_view open);

// The elements of one row of a matrix, where [1 -2] has two and [1 - 2] has one.
std::vector<Tokens> Elements(Tokens row);

}  // namespace evenkeel::formats::matlab

#endif  // EVENKEEL_FORMATS_MATPOWER_LEXER_H_
