// The words that stand for enum values in files and messages.

#ifndef EVENKEEL_SOLVER_SCENARIO_ENUM_TEXT_H_
#define EVENKEEL_SOLVER_SCENARIO_ENUM_TEXT_H_

#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "google/protobuf/descriptor.h"

namespace evenkeel::scenario {

// An enum value as a file writes it: SENSE_AT_MOST is "at_most". An unknown value is its number.
inline std::string EnumText(const google::protobuf::EnumDescriptor& type, int number) {
  const auto* value = type.FindValueByNumber(number);
  if (value == nullptr) return absl::StrCat(number);
  std::string prefix;
  for (const char letter : type.name()) {
    if (absl::ascii_isupper(letter) && !prefix.empty()) prefix += '_';
    prefix += absl::ascii_toupper(letter);
  }
  return absl::AsciiStrToLower(absl::StripPrefix(value->name(), prefix + "_"));
}

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_ENUM_TEXT_H_
