#include "formats/document/schema.h"

#include <map>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "formats/document/json_text.h"
#include "formats/document/short_form.h"
#include "formats/message_text.h"
#include "solver/scenario/enum_text.h"

namespace evenkeel::formats {
namespace {

// Its methods return the members of a JSON object, without the braces.
class SchemaWriter {
 public:
  using Type = google::protobuf::Descriptor;
  using Field = google::protobuf::FieldDescriptor;

  std::string Write(const Type& root) {
    const std::string members = Object(root, R"("$schema": {"type": "string"})");
    return absl::StrCat(R"({"$schema": "http://json-schema.org/draft-07/schema#", "title": )",
                        Text(root.name()), ",\n", members, ",\n\"definitions\": {\n",
                        absl::StrJoin(definitions_, ",\n", absl::PairFormatter(": ")), "}}\n");
  }

 private:
  static std::string Text(const std::string& value) {
    std::string text;
    AppendJsonString(value, text);
    return text;
  }

  // Returns the field's description and examples, each followed by a comma, or an empty string.
  static std::string Hints(const Field& field) {
    google::protobuf::SourceLocation source;
    if (!field.GetSourceLocation(&source) || source.leading_comments.empty()) return "";
    std::string comment = absl::StrReplaceAll(source.leading_comments, {{"\n", " "}});
    absl::RemoveExtraAsciiWhitespace(&comment);
    std::string hints = absl::StrCat(R"("description": )", Text(comment), ", ");
    const std::vector<std::string> parts = absl::StrSplit(comment, '"');
    std::vector<std::string> words;
    for (size_t i = 1; i < parts.size(); i += 2) words.push_back(Text(parts[i]));
    if (words.empty() || field.type() != Field::TYPE_STRING || field.is_repeated()) return hints;
    return absl::StrCat(hints, R"("examples": [)", absl::StrJoin(words, ", "), "], ");
  }

  std::string Value(const Field& field) {
    switch (field.cpp_type()) {
      case Field::CPPTYPE_MESSAGE:
        return Reference(*field.message_type());
      case Field::CPPTYPE_ENUM:
        return Choices(*field.enum_type());
      case Field::CPPTYPE_STRING:
        // An editor's YAML parser takes a name such as 7 or `no` for another type, but FillMessage
        // reads it as text.
        return R"("type": ["string", "number", "boolean"])";
      case Field::CPPTYPE_BOOL:
        return R"("type": "boolean")";
      case Field::CPPTYPE_DOUBLE:
      case Field::CPPTYPE_FLOAT:
        // Strings are allowed because YAML 1.1 takes 1e-6 for text, and JSON has no infinity.
        return R"x("type": ["number", "string"], "pattern": "^[-+]?([0-9.]+([eE][-+]?[0-9]+)?|\\.?[iI]nf(inity)?)$")x";
      default:
        return R"("type": "integer")";
    }
  }

  static std::string Choices(const google::protobuf::EnumDescriptor& type) {
    std::vector<std::string> words;
    for (int i = 0; i < type.value_count(); ++i) {
      const std::string word = scenario::EnumText(type, type.value(i)->number());
      if (word != "unspecified") words.push_back(Text(word));
    }
    return absl::StrCat(R"("enum": [)", absl::StrJoin(words, ", "), "]");
  }

  std::string Whole(const Field& field) {
    if (field.is_map()) {
      return absl::StrCat(R"("type": "object", "additionalProperties": {)",
                          Value(*field.message_type()->map_value()), "}");
    }
    if (!field.is_repeated()) return Value(field);
    return absl::StrCat(R"("type": "array", "items": {)", Value(field), "}");
  }

  std::string Object(const Type& type, const std::string& more = "") {
    std::vector<std::string> properties;
    if (!more.empty()) properties.push_back(more);
    for (int i = 0; i < type.field_count(); ++i) {
      const Field& field = *type.field(i);
      properties.push_back(absl::StrCat(Text(field.name()), ": {", Hints(field),
                                        Either({Whole(field), R"("type": "null")"}), "}"));
    }
    return absl::StrCat(R"("type": "object", "additionalProperties": false, "properties": {)",
                        "\n  ", absl::StrJoin(properties, ",\n  "), "}");
  }

  static std::string Either(const std::vector<std::string>& forms) {
    return absl::StrCat(R"("anyOf": [{)", absl::StrJoin(forms, "}, {"), "}]");
  }

  std::string Forms(const Type& type) {
    switch (ShortFormOf(type)) {
      case ShortForm::kValues:
        return Either({Value(*type.field(0)), Whole(*type.field(0)), Object(type)});
      case ShortForm::kFirstField:
        return Either({Hints(*type.field(0)) + Value(*type.field(0)), Object(type)});
      case ShortForm::kListOrMap:
        return Either({Whole(*type.field(0)), Whole(*type.field(1))});
      case ShortForm::kTuple:
        return absl::StrCat(R"("type": "array", "items": {)", Value(*type.field(0)),
                            R"(}, "minItems": )", type.field_count(), R"(, "maxItems": )",
                            type.field_count());
      case ShortForm::kNone:
        break;
    }
    return Object(type);
  }

  std::string Reference(const Type& type) {
    const auto [entry, fresh] = definitions_.try_emplace(Text(type.name()));
    if (fresh) entry->second = "{" + Forms(type) + "}";
    return absl::StrCat(R"("$ref": "#/definitions/)", type.name(), "\"");
  }

  std::map<std::string, std::string> definitions_;
};

}  // namespace

std::string JsonSchemaOf(const google::protobuf::Descriptor& type) {
  return SchemaWriter().Write(type);
}

}  // namespace evenkeel::formats
