// Writes a protobuf message as JSON or YAML, in the form that message_reader.cc reads back. The
// functions are declared in formats/message_text.h.

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "formats/document/json_text.h"
#include "formats/document/short_form.h"
#include "formats/message_text.h"
#include "solver/base/number.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::formats {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

// One value of a message: a singular field, or one element of a repeated field.
struct FieldValue {
  template <typename Single, typename Repeated>
  auto Get(Single single, Repeated repeated) const {
    const Reflection* reflection = message.GetReflection();
    return field.is_repeated() ? (reflection->*repeated)(message, &field, index)
                               : (reflection->*single)(message, &field);
  }

  const Message& GetMessage() const {
    const Reflection* reflection = message.GetReflection();
    return field.is_repeated() ? reflection->GetRepeatedMessage(message, &field, index)
                               : reflection->GetMessage(message, &field);
  }

  const Message& message;
  const FieldDescriptor& field;
  int index = 0;
};

int Size(const Message& message, const FieldDescriptor& field) {
  return message.GetReflection()->FieldSize(message, &field);
}

// Returns the fields that are set. A series without values is left out, since it means the same as
// no series.
std::vector<const FieldDescriptor*> FieldsSet(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  std::erase_if(fields, [&](const FieldDescriptor* field) {
    const auto* type = field->message_type();
    return type != nullptr && !field->is_repeated() && ShortFormOf(*type) == ShortForm::kValues &&
           Size(FieldValue{message, *field}.GetMessage(), *type->field(0)) == 0;
  });
  return fields;
}

// Whether every YAML reader takes the word for text even without quotes.
bool IsPlainWord(const std::string& text) {
  constexpr std::string_view kSpecial[] = {"y",   "n",    "yes",   "no",  "on",
                                           "off", "true", "false", "null"};
  return !text.empty() && absl::ascii_isalpha(text.front()) &&
         std::ranges::all_of(
             text, [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '-'; }) &&
         std::ranges::count(kSpecial, absl::AsciiStrToLower(text)) == 0;
}

// Writes a message on one line, as JSON or in YAML's flow style.
class FlowWriter {
 public:
  explicit FlowWriter(bool yaml) : yaml_(yaml) {}

  std::string Object(const Message& message) const {
    const auto& type = *message.GetDescriptor();
    const std::vector<const FieldDescriptor*> fields = FieldsSet(message);
    switch (ShortFormOf(type)) {
      case ShortForm::kValues:
        if (fields.size() > 1) break;
        if (Size(message, *type.field(0)) == 1) return One({message, *type.field(0)});
        return Field(message, *type.field(0));
      case ShortForm::kTuple:
        return Join("[]", type.field_count(), [&](int i) {
          return One({message, *type.field(i)});
        });
      case ShortForm::kFirstField:
        if (fields == std::vector{type.field(0)}) return One({message, *fields[0]});
        break;
      case ShortForm::kListOrMap:
        return Field(message, *type.field(Size(message, *type.field(1)) > 0 ? 1 : 0));
      case ShortForm::kNone:
        break;
    }
    return Join("{}", fields.size(), [&](int i) {
      const std::string name(fields[i]->name());
      return (yaml_ ? name : Text(name)) + ": " + Field(message, *fields[i]);
    });
  }

  std::string Field(const Message& message, const FieldDescriptor& field) const {
    if (field.is_map()) return Map(message, field);
    if (!field.is_repeated()) return One({message, field});
    return Join("[]", Size(message, field), [&](int i) { return One({message, field, i}); });
  }

 private:
  template <typename Part>
  static std::string Join(std::string_view brackets, size_t count, const Part& part) {
    std::string text(1, brackets[0]);
    for (int i = 0; i < count; ++i) absl::StrAppend(&text, i > 0 ? ", " : "", part(i));
    return text + brackets[1];
  }

  // The entries are sorted, so that equal messages give equal text.
  std::string Map(const Message& message, const FieldDescriptor& field) const {
    const FieldDescriptor& key = *field.message_type()->map_key();
    std::vector<std::string> entries(Size(message, field));
    for (int i = 0; i < entries.size(); ++i) {
      const Message& entry = FieldValue{message, field, i}.GetMessage();
      const std::string name = One({entry, key});
      entries[i] = (key.cpp_type() == FieldDescriptor::CPPTYPE_STRING ? name : Text(name)) + ": " +
                   One({entry, *field.message_type()->map_value()});
    }
    std::ranges::sort(entries);
    return Join("{}", entries.size(), [&](int i) { return entries[i]; });
  }

  std::string One(const FieldValue& value) const {
    using R = Reflection;
    switch (value.field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_DOUBLE:
        return Number(value.Get(&R::GetDouble, &R::GetRepeatedDouble));
      case FieldDescriptor::CPPTYPE_FLOAT:
        return Number(value.Get(&R::GetFloat, &R::GetRepeatedFloat));
      case FieldDescriptor::CPPTYPE_INT32:
        return absl::StrCat(value.Get(&R::GetInt32, &R::GetRepeatedInt32));
      case FieldDescriptor::CPPTYPE_INT64:
        return absl::StrCat(value.Get(&R::GetInt64, &R::GetRepeatedInt64));
      case FieldDescriptor::CPPTYPE_UINT32:
        return absl::StrCat(value.Get(&R::GetUInt32, &R::GetRepeatedUInt32));
      case FieldDescriptor::CPPTYPE_UINT64:
        return absl::StrCat(value.Get(&R::GetUInt64, &R::GetRepeatedUInt64));
      case FieldDescriptor::CPPTYPE_BOOL:
        return value.Get(&R::GetBool, &R::GetRepeatedBool) ? "true" : "false";
      case FieldDescriptor::CPPTYPE_ENUM:
        return Text(scenario::EnumText(*value.field.enum_type(),
                                       value.Get(&R::GetEnumValue, &R::GetRepeatedEnumValue)));
      case FieldDescriptor::CPPTYPE_STRING: {
        const std::string text = value.Get(&R::GetString, &R::GetRepeatedString);
        const bool bytes = value.field.type() == FieldDescriptor::TYPE_BYTES;
        return Text(bytes ? absl::Base64Escape(text) : text);
      }
      default:
        return Object(value.GetMessage());
    }
  }

  std::string Number(double value) const {
    if (yaml_ && std::isinf(value)) return value > 0 ? ".inf" : "-.inf";
    std::string text;
    AppendJsonNumber(value, text);
    return text;
  }

  std::string Text(const std::string& value) const {
    if (yaml_ && IsPlainWord(value)) return value;
    std::string text;
    AppendJsonString(value, text);
    return text;
  }

  bool yaml_;
};

}  // namespace

std::string ToJson(const Message& message) { return FlowWriter(false).Object(message); }

std::string ToYaml(const Message& message) {
  const FlowWriter writer(true);
  std::string text;
  for (const FieldDescriptor* field : FieldsSet(message)) {
    absl::StrAppend(&text, field->name(), ":");
    if (field->is_repeated() && !field->is_map() && field->message_type() != nullptr) {
      for (int i = 0; i < Size(message, *field); ++i) {
        absl::StrAppend(&text, "\n  - ",
                        writer.Object(FieldValue{message, *field, i}.GetMessage()));
      }
    } else {
      absl::StrAppend(&text, " ", writer.Field(message, *field));
    }
    text += '\n';
  }
  return text.empty() ? "{}\n" : text;
}

}  // namespace evenkeel::formats
