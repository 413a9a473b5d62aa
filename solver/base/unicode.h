// Helpers for UTF-8 text, and for quoting untrusted text safely in messages. Inside the program all
// text is UTF-8, with lines that end in \n; formats/text/decode.h converts files to that.

#ifndef EVENKEEL_SOLVER_BASE_UNICODE_H_
#define EVENKEEL_SOLVER_BASE_UNICODE_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace evenkeel {

// Removes one character from the front of `text`, which must not be empty, and returns it. If the
// front is not valid UTF-8, removes one byte and returns nullopt.
std::optional<char32_t> TakeCharacter(std::string_view& text);

void AppendCharacter(char32_t character, std::string& text);

// Whether the code point is a character: neither a surrogate nor past the end of Unicode.
bool IsCharacter(char32_t code);

// Returns the character that two UTF-16 surrogates stand for, or nullopt if they are not a pair.
std::optional<char32_t> JoinSurrogates(char32_t high, char32_t low);

// Returns false for control characters, line separators and the marks that reorder the text after
// them.
bool IsPrintable(char32_t character);

// Returns the text with every unprintable character, except \n and \t, written as an escape.
std::string Printable(std::string_view text);

// Returns a user's text as a message should quote it: printable, on one line, in double quotes, and
// cut short if it is long.
std::string Quoted(std::string_view text);

// Returns how many columns the text takes on a terminal.
size_t DisplayWidth(std::string_view text);

// Returns the text without the white space at its ends, including tabs and no-break spaces.
std::string_view Trim(std::string_view text);

// Returns a key for comparing names. It is equal for texts that differ only in letter case, or in
// how their accents are composed.
std::string Folded(std::string_view text);

}  // namespace evenkeel

#endif  // EVENKEEL_SOLVER_BASE_UNICODE_H_
