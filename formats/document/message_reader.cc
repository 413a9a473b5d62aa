#include "formats/document/message_reader.h"

#include <utility>
#include <vector>

#include "absl/container/fixed_array.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "formats/document/scalar.h"
#include "formats/document/short_form.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Kind = Node::Kind;

// Where a value stands in the document. Places form a linked list on the stack, which is turned
// into text only for an error.
struct Place {
  const Place* parent = nullptr;
  // A place is a field of its parent, a map with a name or, if both are null, an item of a list.
  const FieldDescriptor* field = nullptr;
  const Node* named = nullptr;
  size_t item = 0;
  // If `named` is set, the type of the message that has that name.
  const Descriptor* type = nullptr;
};

std::string Describe(const Place& place) {
  if (place.named != nullptr) {
    return absl::StrCat(absl::AsciiStrToLower(place.type->name()), " ", Quoted(place.named->text));
  }
  if (place.parent == nullptr) return "";
  const std::string outer = Describe(*place.parent);
  if (place.field == nullptr) return absl::StrCat(outer, " item ", place.item + 1);
  const char* joint = place.parent->field != nullptr ? "." : ": ";
  return absl::StrCat(outer, outer.empty() ? "" : joint, place.field->name());
}

std::string Found(const Node& node) {
  if (node.kind == Kind::kList) return absl::StrCat("a list of ", node.items.size());
  if (node.kind == Kind::kMap) return "a map";
  return node.kind == Kind::kScalar ? Quoted(node.text) : "nothing";
}

std::vector<std::string> FieldNames(const Descriptor& type) {
  std::vector<std::string> names(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) names[i] = type.field(i)->name();
  return names;
}

std::string UnknownField(const Descriptor& type, const std::string& key) {
  std::string message = UnknownWord("field", key, FieldNames(type));
  if (key.find(':') != std::string::npos) return message + "; YAML needs a space after a colon";
  if (ParseNumber(key)) return message + "; a number is written with a point and no commas";
  return message;
}

// Whether the node has text for this field. A spelling of YAML's null counts for a string, since it
// may be somebody's name.
bool IsText(const Node& node, const FieldDescriptor& field) {
  return node.kind == Kind::kScalar ||
         (field.cpp_type() == FieldDescriptor::CPPTYPE_STRING && !node.text.empty());
}

class Reader {
 public:
  explicit Reader(const std::string& name) : name_(name) {}

  absl::Status ReadObject(const Node& node, const Place& place, Message& message) const {
    const Descriptor& type = *message.GetDescriptor();
    const ShortForm form = ShortFormOf(type);
    if (node.kind == Kind::kMap && form != ShortForm::kTuple && form != ShortForm::kListOrMap) {
      const Node* name = type.FindFieldByName("name") != nullptr ? node.Find("name") : nullptr;
      const bool named = name != nullptr && !name->text.empty();
      return ReadFields(node, named ? Place{.named = name, .type = &type} : place, message);
    }
    switch (form) {
      case ShortForm::kValues:
        if (node.items.empty()) return ReadValue(node, place, *type.field(0), message);
        return ReadField(node, place, *type.field(0), message);
      case ShortForm::kFirstField:
        return ReadValue(node, place, *type.field(0), message);
      case ShortForm::kTuple:
        return ReadTuple(node, place, message);
      case ShortForm::kListOrMap:
        return ReadField(node, place, *type.field(node.kind == Kind::kMap ? 1 : 0), message);
      case ShortForm::kNone:
        break;
    }
    return Expected("a map of fields", node, place);
  }

  absl::Status ReadField(const Node& node, const Place& place, const FieldDescriptor& field,
                         Message& message) const {
    if (field.is_map()) return ReadMap(node, place, field, message);
    if (!field.is_repeated()) return ReadValue(node, place, field, message);
    if (node.kind != Kind::kList) return Expected("a list", node, place);
    for (size_t i = 0; i < node.items.size(); ++i) {
      EK_RETURN_IF_ERROR(ReadValue(*node.items[i], {.parent = &place, .item = i}, field, message));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status ReadTuple(const Node& node, const Place& place, Message& message) const {
    const Descriptor& type = *message.GetDescriptor();
    if (node.items.size() != type.field_count()) {
      return Expected("[" + absl::StrJoin(FieldNames(type), ", ") + "]", node, place);
    }
    for (int i = 0; i < type.field_count(); ++i) {
      EK_RETURN_IF_ERROR(ReadValue(*node.items[i], place, *type.field(i), message));
    }
    return absl::OkStatus();
  }

  absl::Status ReadFields(const Node& map, const Place& place, Message& message) const {
    const Descriptor& type = *message.GetDescriptor();
    absl::FixedArray<char> seen(type.field_count(), 0);
    for (const auto& [key, value] : map.entries) {
      const FieldDescriptor* field = type.FindFieldByName(key->text);
      // Editors look under this key for the schema of a JSON file.
      if (key->text == "$schema") continue;
      if (field == nullptr) return Error(*key, place, UnknownField(type, key->text));
      const Place inner = {.parent = &place, .field = field};
      if (std::exchange(seen[field->index()], 1) != 0) {
        return Error(*key, inner, "is given twice");
      }
      if (value->kind == Kind::kBlank) return Error(*key, inner, "has no value");
      if (value->kind == Kind::kNull && !IsText(*value, *field)) continue;
      const auto* oneof = field->real_containing_oneof();
      if (oneof != nullptr && message.GetReflection()->HasOneof(message, oneof)) {
        const auto* other = message.GetReflection()->GetOneofFieldDescriptor(message, oneof);
        return Error(
            *key, inner,
            absl::StrCat("cannot stand beside ", other->name(), "; give one ", oneof->name()));
      }
      EK_RETURN_IF_ERROR(ReadField(*value, inner, *field, message));
    }
    return absl::OkStatus();
  }

  absl::Status ReadMap(const Node& node, const Place& place, const FieldDescriptor& field,
                       Message& message) const {
    if (node.kind != Kind::kMap) return Expected("a map", node, place);
    absl::flat_hash_set<std::string_view> seen;
    for (const auto& [key, value] : node.entries) {
      if (!seen.insert(key->text).second) {
        return Error(*key, place, Quoted(key->text) + " is given twice");
      }
      Message& entry = *message.GetReflection()->AddMessage(&message, &field);
      EK_RETURN_IF_ERROR(ReadValue(*key, place, *field.message_type()->map_key(), entry));
      EK_RETURN_IF_ERROR(ReadValue(*value, place, *field.message_type()->map_value(), entry));
    }
    return absl::OkStatus();
  }

  // Sets the field, or adds one element to it if it is repeated.
  absl::Status ReadValue(const Node& node, const Place& place, const FieldDescriptor& field,
                         Message& message) const {
    if (field.cpp_type() == FieldDescriptor::CPPTYPE_MESSAGE) {
      const auto& reflection = *message.GetReflection();
      return ReadObject(node, place,
                        field.is_repeated() ? *reflection.AddMessage(&message, &field)
                                            : *reflection.MutableMessage(&message, &field));
    }
    if (IsText(node, field) && SetScalar(node.text, field, message)) return absl::OkStatus();
    return Expected(ExpectedScalar(field), node, place);
  }

  absl::Status Expected(const std::string& what, const Node& node, const Place& place) const {
    return Error(node, place, absl::StrCat("expected ", what, ", found ", Found(node)));
  }

  absl::Status Error(const Node& node, const Place& place, const std::string& rule) const {
    const std::string where = Describe(place);
    return ErrorAt(name_, node.line, where.empty() ? rule : absl::StrCat(where, ": ", rule));
  }

  const std::string& name_;
};

}  // namespace

absl::Status FillMessage(const Node& node, const std::string& name, Message& message) {
  return Reader(name).ReadObject(node, {}, message);
}

absl::Status FillField(const Node& node, const std::string& name, const FieldDescriptor& field,
                       Message& message) {
  return Reader(name).ReadField(node, {}, field, message);
}

}  // namespace evenkeel::formats
