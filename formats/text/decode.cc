#include "formats/text/decode.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

using std::string_view_literals::operator""sv;

struct WideEncoding {
  std::string_view mark;
  size_t width;
  bool big_endian;
};

// UTF-32 comes first, since one of its byte-order marks starts like one of UTF-16's.
constexpr std::array<WideEncoding, 4> kWideEncodings = {{{"\xFF\xFE\0\0"sv, 4, false},
                                                         {"\0\0\xFE\xFF"sv, 4, true},
                                                         {"\xFF\xFE"sv, 2, false},
                                                         {"\xFE\xFF"sv, 2, true}}};

char32_t UnitAt(std::string_view bytes, size_t at, const WideEncoding& encoding) {
  char32_t unit = 0;
  for (size_t i = 0; i < encoding.width; ++i) {
    const char byte = bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)];
    unit = unit << 8 | static_cast<unsigned char>(byte);
  }
  return unit;
}

// Returns null for an encoding of single bytes. Without a byte-order mark, a wide encoding is
// recognised when much of the file's start reads as ASCII in it.
const WideEncoding* FindWideEncoding(std::string_view bytes) {
  for (const WideEncoding& encoding : kWideEncodings) {
    if (bytes.starts_with(encoding.mark)) return &encoding;
  }
  for (const WideEncoding& encoding : kWideEncodings) {
    const size_t units = std::min<size_t>(bytes.size() / encoding.width, 256);
    size_t ascii = 0;
    for (size_t i = 0; i < units; ++i) {
      const char32_t unit = UnitAt(bytes, i * encoding.width, encoding);
      if (unit >= '\t' && unit < 0x7F) ++ascii;
    }
    if (3 * ascii > units) return &encoding;
  }
  return nullptr;
}

std::optional<std::string> FromWide(std::string_view bytes, const WideEncoding& encoding) {
  if (bytes.size() % encoding.width != 0) return std::nullopt;
  std::string text;
  for (size_t at = 0; at < bytes.size(); at += encoding.width) {
    std::optional<char32_t> character = UnitAt(bytes, at, encoding);
    if (!IsCharacter(*character)) {
      at += encoding.width;
      character = JoinSurrogates(*character, at < bytes.size() ? UnitAt(bytes, at, encoding) : 0);
    }
    if (!character) return std::nullopt;
    AppendCharacter(*character, text);
  }
  return text;
}

char32_t FromWindows1252(unsigned char byte) {
  // All other bytes equal their code points.
  constexpr std::u32string_view kFrom0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(kFrom0x80.size() == 32);
  return byte >= 0x80 && byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte;
}

bool IsPlain(char byte) { return (byte >= ' ' && byte < '\x7F') || byte == '\n' || byte == '\t'; }

int LineAfter(std::string_view text) {
  return 1 + static_cast<int>(std::ranges::count(text, '\n'));
}

// Whether the bytes are unlikely to be Windows-1252. Western text has few accented letters in a
// row, while text in other scripts' code pages has little else.
bool StartsOtherScript(std::string_view bytes) {
  constexpr size_t kRun = 4;
  return bytes.size() >= kRun &&
         std::ranges::all_of(bytes.substr(0, kRun), [](char byte) { return (byte & 0x80) != 0; });
}

absl::StatusOr<std::string> Normalise(std::string_view rest, const std::string& name,
                                      std::vector<std::string>* notes) {
  std::string text;
  text.reserve(rest.size());
  for (bool guessed = false;;) {
    const size_t plain = std::ranges::find_if_not(rest, IsPlain) - rest.begin();
    text += rest.substr(0, plain);
    rest.remove_prefix(plain);
    if (rest.empty()) return text;
    const std::string_view here = rest;
    const auto byte = static_cast<unsigned char>(here.front());
    const std::optional<char32_t> character = TakeCharacter(rest);
    if (byte == '\r' || byte == '\f') {
      // \r\r\n is what Windows makes of \r\n in text mode.
      if (!rest.starts_with('\n') && !rest.starts_with("\r\n")) text += '\n';
    } else if (byte < '\t') {
      return ErrorAt(name, 0, "this is not a text file; save it as YAML, JSON or CSV");
    } else if (character != 0xFEFF) {
      AppendCharacter(character.value_or(FromWindows1252(byte)), text);
    }
    if (character || notes == nullptr) continue;
    if (StartsOtherScript(here)) {
      return ErrorAt(name, LineAfter(text),
                     "the text is in an unknown code page; save it as UTF-8");
    }
    if (!std::exchange(guessed, true)) {
      notes->push_back(absl::StrCat(name, ":", LineAfter(text),
                                    " is not UTF-8 and was read as Windows-1252. If names look "
                                    "wrong, save the file as UTF-8."));
    }
  }
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string bytes, const std::string& name,
                                       std::vector<std::string>* notes) {
  if (bytes.starts_with("PK\3\4")) {
    return ErrorAt(name, 0, "this is a workbook or an archive, not a text file; export it as CSV");
  }
  if (const WideEncoding* encoding = FindWideEncoding(bytes)) {
    std::optional<std::string> text = FromWide(bytes, *encoding);
    if (!text) return ErrorAt(name, 0, "this is not a text file, or is damaged UTF-16 or UTF-32");
    bytes = *std::move(text);
  }
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // The end-of-file mark of DOS.
  absl::StatusOr<std::string> text = std::ranges::all_of(bytes, [](char c) { return IsPlain(c); })
                                         ? std::move(bytes)
                                         : Normalise(bytes, name, notes);
  if (text.ok() && Trim(*text).empty()) return ErrorAt(name, 0, "the file is empty");
  return text;
}

}  // namespace evenkeel::formats
