#include "solver/base/errors.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "solver/base/unicode.h"

namespace evenkeel {
namespace {

constexpr const char* kFieldPayload = "evenkeel/field";

// Returns the Levenshtein distance, ignoring case. It only ranks suggestions, so long words are cut
// to bound the time.
size_t Distance(std::string_view a, std::string_view b) {
  constexpr size_t kLongest = 64;
  a = a.substr(0, kLongest);
  b = b.substr(0, kLongest);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t change = absl::ascii_tolower(letter) == absl::ascii_tolower(b[j - 1]) ? 0 : 1;
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + change}));
    }
  }
  return row.back();
}

}  // namespace

absl::Status ErrorAt(std::string_view file, int line, std::string_view message) {
  const std::string place = std::string(file) + (line > 0 ? absl::StrCat(":", line) : "");
  return absl::InvalidArgumentError(absl::StrCat(place, ": ", std::string(message)));
}

absl::Status FieldError(std::string_view field, std::string_view rule) {
  absl::Status error = ErrorAt(field, 0, rule);
  error.SetPayload(kFieldPayload, absl::Cord(std::string(field)));
  return error;
}

std::string FieldOf(const absl::Status& error) {
  return std::string(error.GetPayload(kFieldPayload).value_or(absl::Cord()));
}

std::string RuleOf(const absl::Status& error) {
  return std::string(absl::StripPrefix(error.message(), FieldOf(error) + ": "));
}

absl::Status UnderField(std::string_view parent, const absl::Status& error) {
  const std::string field = FieldOf(error);
  if (field.empty()) return FieldError(parent, std::string(error.message()));
  return FieldError(absl::StrCat(std::string(parent), ".", field), RuleOf(error));
}

absl::Status Within(std::string_view context, const absl::Status& error) {
  absl::Status outer(error.code(), absl::StrCat(std::string(context), ": ", error.message()));
  if (auto field = error.GetPayload(kFieldPayload)) outer.SetPayload(kFieldPayload, *field);
  return outer;
}

std::string AgentLabel(std::string_view name) { return "agent " + Quoted(name); }

std::string FlagName(std::string_view field) {
  std::string flag = "--" + std::string(field);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string UnknownWord(std::string_view kind, std::string_view word,
                        std::span<const std::string> known) {
  std::string message = absl::StrCat("unknown ", std::string(kind), " ", Quoted(word));
  if (known.empty()) return message;
  const auto nearest = std::ranges::min_element(
      known, {}, [&](const std::string& other) { return Distance(word, other); });
  absl::StrAppend(&message, "; the nearest is ", Quoted(*nearest));
  constexpr size_t kMostListed = 8;
  if (known.size() > 1 && known.size() <= kMostListed) {
    absl::StrAppend(&message, " (known: ", absl::StrJoin(known, ", "), ")");
  }
  return message;
}

}  // namespace evenkeel
