// Inside the program all text is UTF-8, with lines that end in \n.

#ifndef EVENKEEL_SOLVER_BASE_UNICODE_H_
#define EVENKEEL_SOLVER_BASE_UNICODE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace evenkeel {

// Takes one character off the front of `text`, which is not empty. Where that is not UTF-8, takes
// one byte and returns none.
std::optional<char32_t> TakeCharacter(std::string_view& text);

void AppendCharacter(char32_t character, std::string& text);

// False for a surrogate, and past the end of Unicode.
bool IsCharacter(char32_t code);

// The character that a pair of UTF-16 surrogates stands for, if they are one.
std::optional<char32_t> JoinSurrogates(char32_t high, char32_t low);

// False for control characters, line separators and the marks that reorder the text after them.
bool IsPrintable(char32_t character);

// The text with all that is not printable, but for \n and \t, written as an escape.
std::string Printable(std::string_view text);

// A user's text as a message quotes it: printable, on one line, in quotes, and cut if it is long.
std::string Quoted(std::string_view text);

// The columns that the text takes on a terminal.
size_t DisplayWidth(std::string_view text);

// Without the spaces at its ends, tabs and no-break spaces included.
std::string_view Trim(std::string_view text);

// The same for texts that differ only in letter case, or in how their accents are composed.
std::string Folded(std::string_view text);

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_UNICODE_H_
