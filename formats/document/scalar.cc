#include "formats/document/scalar.h"

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "formats/message_text.h"
#include "solver/base/number.h"
#include "solver/base/unicode.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::formats {
namespace {

using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

// It also accepts whole numbers that are written like 1e6 or 24.0.
template <typename Integer>
std::optional<Integer> ParseInteger(const std::string& text) {
  if (Integer value = 0; absl::SimpleAtoi(text, &value)) return value;
  const std::optional<double> number = ParseNumber(text);
  if (!number || std::abs(*number) > 0x1p53 || std::trunc(*number) != *number ||
      !std::in_range<Integer>(static_cast<int64_t>(*number))) {
    return std::nullopt;
  }
  return static_cast<Integer>(*number);
}

std::optional<bool> ParseBool(const std::string& text) {
  bool value = false;
  return absl::SimpleAtob(text, &value) ? std::optional(value) : std::nullopt;
}

std::optional<std::string> ParseString(const std::string& text, const FieldDescriptor& field) {
  if (field.type() != FieldDescriptor::TYPE_BYTES) return text;
  std::string bytes;
  return absl::Base64Unescape(text, &bytes) ? std::optional(bytes) : std::nullopt;
}

// Returns the enum's names and numbers, without the value that only stands for "not set".
std::vector<std::pair<std::string, int>> Choices(const EnumDescriptor& type) {
  std::vector<std::pair<std::string, int>> choices;
  for (int i = 0; i < type.value_count(); ++i) {
    const int number = type.value(i)->number();
    std::string text = scenario::EnumText(type, number);
    if (text != "unspecified") choices.emplace_back(std::move(text), number);
  }
  return choices;
}

std::optional<int> ParseEnum(const std::string& text, const EnumDescriptor& type) {
  for (const auto& [choice, number] : Choices(type)) {
    if (absl::EqualsIgnoreCase(text, choice)) return number;
  }
  return std::nullopt;
}

struct Target {
  template <typename Value>
  using Setter = void (Reflection::*)(Message*, const FieldDescriptor*, Value) const;

  template <typename Value>
  bool Store(std::optional<Value> value, Setter<Value> set, Setter<Value> add) const {
    if (!value) return false;
    (message.GetReflection()->*(field.is_repeated() ? add : set))(&message, &field,
                                                                  *std::move(value));
    return true;
  }

  const FieldDescriptor& field;
  Message& message;
};

}  // namespace

bool SetScalar(const std::string& text, const FieldDescriptor& field, Message& message) {
  const Target target = {field, message};
  using R = Reflection;
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return target.Store(ParseNumber(Trim(text)), &R::SetDouble, &R::AddDouble);
    case FieldDescriptor::CPPTYPE_FLOAT:
      return target.Store<float>(ParseNumber(Trim(text)), &R::SetFloat, &R::AddFloat);
    case FieldDescriptor::CPPTYPE_INT32:
      return target.Store(ParseInteger<int32_t>(text), &R::SetInt32, &R::AddInt32);
    case FieldDescriptor::CPPTYPE_INT64:
      return target.Store(ParseInteger<int64_t>(text), &R::SetInt64, &R::AddInt64);
    case FieldDescriptor::CPPTYPE_UINT32:
      return target.Store(ParseInteger<uint32_t>(text), &R::SetUInt32, &R::AddUInt32);
    case FieldDescriptor::CPPTYPE_UINT64:
      return target.Store(ParseInteger<uint64_t>(text), &R::SetUInt64, &R::AddUInt64);
    case FieldDescriptor::CPPTYPE_BOOL:
      return target.Store(ParseBool(text), &R::SetBool, &R::AddBool);
    case FieldDescriptor::CPPTYPE_ENUM:
      return target.Store(ParseEnum(text, *field.enum_type()), &R::SetEnumValue, &R::AddEnumValue);
    case FieldDescriptor::CPPTYPE_STRING:
      return target.Store<std::string>(ParseString(text, field), &R::SetString, &R::AddString);
    default:
      return false;
  }
}

std::string ExpectedScalar(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
    case FieldDescriptor::CPPTYPE_FLOAT:
      return "a number, such as 1200.5";
    case FieldDescriptor::CPPTYPE_INT32:
      return "a whole number of 32 bits";
    case FieldDescriptor::CPPTYPE_INT64:
      return "a whole number";
    case FieldDescriptor::CPPTYPE_UINT32:
    case FieldDescriptor::CPPTYPE_UINT64:
      return "a whole number that is not negative";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_ENUM:
      return "one of " + absl::StrJoin(Choices(*field.enum_type()), ", ",
                                       [](std::string* out, const auto& c) { *out += c.first; });
    default:
      return field.type() == FieldDescriptor::TYPE_BYTES ? "Base64" : "text";
  }
}

}  // namespace evenkeel::formats
