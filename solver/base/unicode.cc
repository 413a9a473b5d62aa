#include "solver/base/unicode.h"

#include <utf8proc.h>

#include <array>
#include <clocale>
#include <cstdlib>
#include <cwchar>
#include <memory>

#include "absl/strings/str_format.h"

namespace evenkeel {

std::optional<char32_t> TakeCharacter(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  if (lead < 0xC0 || lead > 0xF4) return std::nullopt;
  const size_t more = 1 + static_cast<size_t>(lead >= 0xE0) + static_cast<size_t>(lead >= 0xF0);
  if (text.size() < more) return std::nullopt;
  char32_t character = lead & (0x3F >> more);
  for (const char byte : text.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    character = character << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 4> kLeast = {0, 0x80, 0x800, 0x10000};
  if (character < kLeast[more] || !IsCharacter(character)) return std::nullopt;
  text.remove_prefix(more);
  return character;
}

void AppendCharacter(char32_t character, std::string& text) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  int more = 1 + static_cast<int>(character >= 0x800) + static_cast<int>(character >= 0x10000);
  text += static_cast<char>(0xFF80U >> more | character >> 6 * more);
  while (more-- > 0) text += static_cast<char>(0x80 | (character >> 6 * more & 0x3F));
}

bool IsCharacter(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

std::optional<char32_t> JoinSurrogates(char32_t high, char32_t low) {
  if (high < 0xD800 || high > 0xDBFF || low < 0xDC00 || low > 0xDFFF) return std::nullopt;
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

bool IsPrintable(char32_t character) {
  const auto within = [&](char32_t first, char32_t last) {
    return character >= first && character <= last;
  };
  return character >= 0x20 && !within(0x7F, 0x9F) && !within(0x2028, 0x202E) &&
         !within(0x2066, 0x2069) && character != 0xFEFF && !within(0xFFFE, 0xFFFF);
}

std::string Printable(std::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text.front());
    const std::optional<char32_t> character = TakeCharacter(text);
    if (!character) {
      absl::StrAppendFormat(&printable, "\\x%02x", lead);
    } else if (IsPrintable(*character) || lead == '\n' || lead == '\t') {
      AppendCharacter(*character, printable);
    } else {
      absl::StrAppendFormat(&printable, "\\u%04x", static_cast<unsigned>(*character));
    }
  }
  return printable;
}

std::string Quoted(std::string_view text) {
  constexpr int kMostCharacters = 80;
  std::string_view rest = text;
  for (int i = 0; i < kMostCharacters && !rest.empty(); ++i) TakeCharacter(rest);
  text.remove_suffix(rest.size());
  std::string quoted = "\"";
  for (const char byte : Printable(text)) quoted += byte == '\n' ? "\\n" : std::string(1, byte);
  return quoted + (rest.empty() ? "\"" : "...\"");
}

size_t DisplayWidth(std::string_view text) {
  // The process's own locale stays "C", whose wcwidth knows only ASCII.
  static const locale_t kUtf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const locale_t previous = uselocale(kUtf8);
  size_t width = 0;
  while (!text.empty()) {
    const int columns = wcwidth(static_cast<wchar_t>(TakeCharacter(text).value_or('?')));
    width += columns < 0 ? 1 : columns;
  }
  uselocale(previous);
  return width;
}

std::string_view Trim(std::string_view text) {
  const auto plain = [](char byte) { return byte > ' ' && byte < '\x7F'; };
  if (text.empty() || (plain(text.front()) && plain(text.back()))) return text;
  constexpr std::array<std::string_view, 7> kSpaces = {" ",      "\t",     "\n",    "\u00A0",
                                                       "\u200B", "\u202F", "\u3000"};
  for (size_t size = 0; size != text.size();) {
    size = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string Folded(std::string_view text) {
  constexpr int kHow = UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE | UTF8PROC_STABLE;
  utf8proc_uint8_t* folded = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                   &folded, static_cast<utf8proc_option_t>(kHow));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(folded, std::free);
  return size < 0 ? std::string(text) : std::string(folded, folded + size);
}

}  // namespace evenkeel
