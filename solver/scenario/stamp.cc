#include "solver/scenario/stamp.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"

namespace evenkeel::scenario {
namespace {

constexpr int kSecondsAnHour = 3600;

// A cursor over a text in lower case. A failed parse may leave it anywhere, so a caller that wants
// to try something else works on a copy.
struct StampText {
  bool Take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }
  void Skip(std::string_view marks) {
    rest.remove_prefix(std::min(rest.find_first_not_of(marks), rest.size()));
  }
  size_t Digits() const { return std::min(rest.find_first_not_of("0123456789"), rest.size()); }
  // Takes the next `count` digits, which must be there.
  int Number(size_t count) {
    int number = 0;
    for (const char digit : rest.substr(0, count)) number = 10 * number + (digit - '0');
    rest.remove_prefix(count);
    return number;
  }
  // Takes a number of one or two digits.
  std::optional<int> Short() {
    return Digits() == 1 || Digits() == 2 ? std::optional(Number(Digits())) : std::nullopt;
  }
  std::string_view Word() {
    const std::string_view before = rest;
    Skip("abcdefghijklmnopqrstuvwxyzä");
    return before.substr(0, before.size() - rest.size());
  }

  std::string_view rest;
};

// The text in lower case, with plain spaces and dashes for the typographic ones.
std::string PlainLower(std::string_view text) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(std::string(text)),
                             {{"\u00A0", " "}, {"\u202F", " "}, {"–", " - "}, {"—", " - "}});
}

// The number of a month named in English or German, in full or cut short. 0 for any other word.
int MonthNamed(std::string_view word) {
  constexpr auto kMonths = std::to_array<std::string_view>(
      {"january", "february", "march",     "april",   "may",      "june",
       "july",    "august",   "september", "october", "november", "december",
       "januar",  "februar",  "märz",      "april",   "mai",      "juni",
       "juli",    "august",   "september", "oktober", "november", "dezember"});
  for (int i = 0; i < kMonths.size() && word.size() >= 3; ++i) {
    if (kMonths[i].starts_with(word)) return i % 12 + 1;
  }
  return 0;
}

void SkipWeekday(StampText& text) {
  constexpr auto kDays = std::to_array<std::string_view>(
      {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "montag",
       "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"});
  StampText after = text;
  const std::string_view word = after.Word();
  const auto begins = [&](std::string_view day) { return day.starts_with(word); };
  if (word.size() < 2 || std::ranges::none_of(kDays, begins)) return;
  after.Skip("., ");
  text = after;
}

std::optional<WrittenDate> WithYear(StampText& text, WrittenDate date) {
  const size_t digits = text.Digits();
  if (date.month == 0 || (digits != 2 && digits != 4)) return std::nullopt;
  date.year = text.Number(digits) + (digits == 2 ? 2000 : 0);
  return date;
}

// Takes the second number of a date, and the same separator on both sides of it.
std::optional<int> TakeMiddle(StampText& text) {
  const std::string_view mark = text.rest.substr(0, 1);
  if (mark.find_first_of("-/.") != 0) return std::nullopt;
  text.Take(mark);
  text.Skip(" ");
  const std::optional<int> middle = text.Short();
  if (!text.Take(mark)) return std::nullopt;
  text.Skip(" ");
  return middle;
}

std::optional<WrittenDate> TakeDate(StampText& text) {
  SkipWeekday(text);
  if (text.Digits() == 8 && text.rest.substr(8).starts_with('t')) {
    return WrittenDate{text.Number(4), text.Number(2), text.Number(2)};
  }
  if (text.Digits() == 4) {
    const int year = text.Number(4);
    const std::optional<int> month = TakeMiddle(text);
    const std::optional<int> day = text.Short();
    return month && day ? std::optional(WrittenDate{year, *month, *day}) : std::nullopt;
  }
  int month = MonthNamed(text.Word());
  text.Skip(month > 0 ? ". " : "");
  const std::optional<int> day = text.Short();
  if (!day) return std::nullopt;
  StampText numeric = text;
  if (const int middle = month == 0 ? TakeMiddle(numeric).value_or(0) : 0; middle > 0) {
    // A date written with dots always has the day first.
    const bool either_order = !text.rest.starts_with('.');
    text = numeric;
    return WithYear(text, {.month = middle, .day = *day, .either_order = either_order});
  }
  for (const char* ordinal : {"st", "nd", "rd", "th"}) text.Take(ordinal);
  text.Skip("-/., ");
  if (month == 0) month = MonthNamed(text.Word());
  text.Skip("-/., ");
  return WithYear(text, {.month = month, .day = *day});
}

// Takes a time of day, as seconds since midnight. After a date, 0230 and 02.30 are times too.
std::optional<int> TakeTime(StampText& text, bool after_date) {
  std::array<int, 3> parts = {};
  if (const size_t digits = text.Digits(); after_date && (digits == 4 || digits == 6)) {
    for (size_t i = 0; i < digits / 2; ++i) parts[i] = text.Number(2);
  } else {
    parts[0] = text.Short().value_or(-1);
    const std::string_view mark = after_date && text.rest.starts_with('.') ? "." : ":";
    if (parts[0] < 0 || !text.rest.starts_with(mark)) return std::nullopt;
    for (size_t i = 1; i < parts.size() && text.Take(mark); ++i) {
      if (text.Digits() != 2) return std::nullopt;
      parts[i] = text.Number(2);
    }
  }
  if (text.Take(".") || text.Take(",")) text.Skip("0123456789");
  StampText after = text;
  after.Skip(" ");
  const bool morning = after.Take("am") || after.Take("a.m.");
  if (morning || after.Take("pm") || after.Take("p.m.")) {
    if (parts[0] > 12) return std::nullopt;
    parts[0] = parts[0] % 12 + (morning ? 0 : 12);
    text = after;
  } else if (after.Take("uhr")) {
    text = after;
  }
  const int time = parts[0] * kSecondsAnHour + parts[1] * 60 + parts[2];
  if (parts[1] > 59 || parts[2] > 59 || time > 24 * kSecondsAnHour) return std::nullopt;
  return time;
}

std::optional<int> TakeSignedOffset(StampText& text) {
  const bool behind = text.Take("-");
  if (!behind && !text.Take("+")) return std::nullopt;
  const std::optional<int> hours = text.Digits() == 4 ? text.Number(2) : text.Short();
  text.Take(":");
  const int minutes = text.Digits() == 2 ? text.Number(2) : 0;
  if (!hours || *hours > 14 || minutes > 59 || text.rest.starts_with(':')) return std::nullopt;
  return (behind ? -1 : 1) * (*hours * kSecondsAnHour + minutes * 60);
}

std::optional<int> TakeOffset(StampText& text) {
  constexpr auto kZones = std::to_array<std::pair<std::string_view, int>>({{"z", 0},
                                                                           {"utc", 0},
                                                                           {"gmt", 0},
                                                                           {"wet", 0},
                                                                           {"west", 1},
                                                                           {"bst", 1},
                                                                           {"cet", 1},
                                                                           {"mez", 1},
                                                                           {"cest", 2},
                                                                           {"mesz", 2},
                                                                           {"eet", 2},
                                                                           {"eest", 3},
                                                                           {"edt", -4},
                                                                           {"est", -5},
                                                                           {"mdt", -6},
                                                                           {"mst", -7},
                                                                           {"pdt", -7},
                                                                           {"pst", -8}});
  text.Skip(" (");
  const std::string_view name = text.Word();
  const auto* zone = std::ranges::find(kZones, name, &decltype(kZones)::value_type::first);
  std::optional<int> offset;
  if (zone != kZones.end()) offset = zone->second * kSecondsAnHour;
  const bool counted = name == "utc" || name == "gmt";
  if (name.empty() || (counted && text.rest.find_first_of("+-") == 0)) {
    offset = TakeSignedOffset(text);
  }
  text.Take(")");
  return offset;
}

std::optional<Stamp> TakeStamp(StampText& text) {
  const StampText whole = text;
  Stamp stamp = {.date = TakeDate(text)};
  if (!stamp.date) text = whole;
  StampText after = text;
  after.Skip(stamp.date ? "t_, " : "");
  const StampText clock = after;
  stamp.time = TakeTime(after, stamp.date.has_value());
  if (!stamp.time) return stamp.date ? std::optional(stamp) : std::nullopt;
  // In 00:00-01:00 the dash makes a range. It begins an offset only where a T or seconds show that
  // a program wrote the stamp.
  const std::string_view written = clock.rest.substr(0, clock.rest.size() - after.rest.size());
  const bool formal =
      text.rest.starts_with('t') || (stamp.date && std::ranges::count(written, ':') == 2);
  text = after;
  if (!formal && text.rest.starts_with('-')) return stamp;
  stamp.offset = TakeOffset(after);
  if (stamp.offset) text = after;
  return stamp;
}

}  // namespace

std::optional<absl::CivilDay> WrittenDate::Day(bool month_first) const {
  const auto [m, d] = either_order && month_first ? std::pair(day, month) : std::pair(month, day);
  const absl::CivilDay civil(year, m, d);
  return civil.month() == m && civil.day() == d ? std::optional(civil) : std::nullopt;
}

std::optional<StampRange> ParseStamps(std::string_view cell) {
  constexpr size_t kLongest = 100;
  if (cell.size() > kLongest) return std::nullopt;
  const std::string lower = PlainLower(cell);
  StampText text = {lower};
  const std::optional<Stamp> from = TakeStamp(text);
  if (!from) return std::nullopt;
  if (text.rest.empty()) return StampRange{*from};
  text.Skip(" ");
  if (!text.Take("-") && !text.Take("/") && !text.Take("to") && !text.Take("bis")) {
    return std::nullopt;
  }
  text.Skip(" ");
  const std::optional<Stamp> to = TakeStamp(text);
  return to && text.rest.empty() ? std::optional(StampRange{*from, to}) : std::nullopt;
}

std::optional<Stamp> ParseDigitStamp(std::string_view cell) {
  StampText text = {cell};
  const size_t digits = text.Digits();
  if (digits != cell.size()) return std::nullopt;
  if (digits == 8 || digits == 12 || digits == 14) {
    Stamp stamp = {.date = WrittenDate{text.Number(4), text.Number(2), text.Number(2)}};
    if (digits > 8) stamp.time = TakeTime(text, /*after_date=*/true);
    return digits == 8 || stamp.time ? std::optional(stamp) : std::nullopt;
  }
  int64_t seconds = 0;
  if ((digits != 10 && digits != 13) ||
      !absl::SimpleAtoi(std::string(cell.substr(0, 10)), &seconds)) {
    return std::nullopt;
  }
  const absl::CivilSecond civil = absl::CivilSecond(1970) + seconds;
  return Stamp{.date = WrittenDate{static_cast<int>(civil.year()), civil.month(), civil.day()},
               .time = static_cast<int>(seconds % (int64_t{24} * kSecondsAnHour)),
               .offset = 0};
}

std::optional<int> ParseOffset(std::string_view cell) {
  const std::string lower = PlainLower(cell);
  StampText text = {lower};
  const std::optional<int> offset = TakeOffset(text);
  return text.rest.empty() ? offset : std::nullopt;
}

}  // namespace evenkeel::scenario
