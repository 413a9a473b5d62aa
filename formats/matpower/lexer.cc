#include "formats/matpower/lexer.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "formats/table/rows.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats::matlab {
namespace {

char At(std::string_view text, size_t index) { return index < text.size() ? text[index] : '\0'; }

// Letters that are stuck to the number belong to it, so that 10MW is refused whole.
size_t NumberSize(std::string_view text) {
  size_t size = 1;
  for (;; ++size) {
    const char c = At(text, size);
    const bool exponent_sign =
        (c == '+' || c == '-') &&
        std::string_view("eEdD").find(text[size - 1]) != std::string_view::npos;
    const bool point = c == '.' && !text.substr(size).starts_with("...");
    if (!absl::ascii_isalnum(c) && !point && !exponent_sign) return size;
  }
}

size_t WordSize(std::string_view text) {
  size_t size = 1;
  while (absl::ascii_isalnum(At(text, size)) || At(text, size) == '_' ||
         (At(text, size) == '.' && absl::ascii_isalpha(At(text, size + 1)))) {
    ++size;
  }
  return size;
}

// A string ends with its line at the latest.
size_t StringSize(std::string_view text) {
  size_t size = 1;
  while (size < text.size() && text[size] != '\n') {
    if (text[size++] != text[0]) continue;
    if (At(text, size) != text[0]) break;
    ++size;
  }
  return size;
}

size_t SymbolSize(std::string_view text) {
  if (At(text, 1) == '=' && text.find_first_of("=<>~!") == 0) return 2;
  const size_t size = text.size();
  TakeCharacter(text);
  return size - text.size();
}

bool EndsOperand(const Token& token) {
  return token.kind != Token::Kind::kSymbol || token.Nesting() < 0 || token.Is("'");
}

bool StartsOperand(Tokens rest) {
  const Token& token = rest.front();
  if (token.Is("+") || token.Is("-")) return rest.size() > 1 && !rest[1].after_space;
  return token.kind != Token::Kind::kSymbol || token.Nesting() > 0;
}

}  // namespace

int Token::Nesting() const {
  if (kind != Kind::kSymbol) return 0;
  if (Is("(") || Is("[") || Is("{")) return 1;
  return Is(")") || Is("]") || Is("}") ? -1 : 0;
}

absl::StatusOr<std::vector<Token>> Lexer::Next() {
  std::vector<Token> tokens;
  int depth = 0;
  for (bool space = SkipSpace(); !rest_.empty(); space = SkipSpace()) {
    const Token token = Take(tokens.empty() ? nullptr : &tokens.back(), space);
    depth += token.Nesting();
    if (depth < 0) return ErrorAt(name_, token.line, Quoted(token.text) + " closes nothing");
    if (depth > 0 || !(token.Is(";") || token.Is(","))) {
      tokens.push_back(token);
    } else if (!tokens.empty()) {
      break;
    }
  }
  if (depth == 0) return tokens;
  return ErrorAt(name_, tokens.front().line,
                 "a bracket after " + Quoted(tokens.front().text) +
                     " is never closed; is the file cut short?");
}

bool Lexer::SkipSpace() {
  const size_t size = rest_.size();
  while (true) {
    if (rest_.starts_with(' ') || rest_.starts_with('\t')) {
      rest_.remove_prefix(1);
    } else if (rest_.starts_with("\u00A0")) {
      TakeCharacter(rest_);
    } else if (rest_.starts_with("...")) {
      TakeLine(rest_);
      ++line_;
    } else if (rest_.starts_with('%') || rest_.starts_with('#')) {
      SkipComment();
    } else {
      return rest_.size() != size;
    }
  }
}

void Lexer::SkipComment() {
  if (!fresh_line_) {
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    return;
  }
  // %{ and %} count only on lines of their own, and they nest.
  int depth = 0;
  do {
    const std::string_view line = Trim(TakeLine(rest_));
    ++line_;
    if (line == "%{" || line == "#{") ++depth;
    if (line == "%}" || line == "#}") --depth;
  } while (depth > 0 && !rest_.empty());
}

Token Lexer::Take(const Token* previous, bool after_space) {
  const char first = rest_.front();
  fresh_line_ = first == '\n';
  if (fresh_line_) {
    rest_.remove_prefix(1);
    return {";", line_++, Token::Kind::kSymbol, after_space};
  }
  const auto take = [&](Token::Kind kind, size_t size) {
    const Token token = {rest_.substr(0, size), line_, kind, after_space};
    rest_.remove_prefix(size);
    return token;
  };
  if (absl::ascii_isdigit(first) || (first == '.' && absl::ascii_isdigit(At(rest_, 1)))) {
    return take(Token::Kind::kNumber, NumberSize(rest_));
  }
  if (absl::ascii_isalpha(first)) return take(Token::Kind::kWord, WordSize(rest_));
  const bool transposes =
      previous != nullptr && !after_space && (EndsOperand(*previous) || previous->Is("."));
  if (first == '"' || (first == '\'' && !transposes)) {
    return take(Token::Kind::kString, StringSize(rest_));
  }
  return take(Token::Kind::kSymbol, SymbolSize(rest_));
}

std::vector<Tokens> SplitAt(Tokens tokens, std::string_view separator) {
  std::vector<Tokens> parts;
  size_t start = 0;
  int depth = 0;
  for (size_t i = 0; i < tokens.size(); ++i) {
    depth += tokens[i].Nesting();
    if (depth != 0 || !tokens[i].Is(separator)) continue;
    parts.push_back(tokens.subspan(start, i - start));
    start = i + 1;
  }
  parts.push_back(tokens.subspan(start));
  return parts;
}

std::optional<Tokens> Inside(Tokens tokens, std::string_view open) {
  if (tokens.size() < 2 || !tokens.front().Is(open)) return std::nullopt;
  int depth = 0;
  for (const Token& token : tokens.first(tokens.size() - 1)) {
    depth += token.Nesting();
    if (depth == 0) return std::nullopt;
  }
  return tokens.subspan(1, tokens.size() - 2);
}

std::vector<Tokens> Elements(Tokens row) {
  std::vector<Tokens> elements;
  for (const Tokens part : SplitAt(row, ",")) {
    size_t start = 0;
    int depth = 0;
    for (size_t i = 1; i <= part.size(); ++i) {
      depth += part[i - 1].Nesting();
      if (i == part.size() || (depth == 0 && part[i].after_space && EndsOperand(part[i - 1]) &&
                               StartsOperand(part.subspan(i)))) {
        elements.push_back(part.subspan(start, i - start));
        start = i;
      }
    }
  }
  return elements;
}

}  // namespace evenkeel::formats::matlab
