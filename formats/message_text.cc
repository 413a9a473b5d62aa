#include "formats/message_text.h"

#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "formats/text/file.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {

absl::Status ReadMessage(const std::string& path, google::protobuf::Message& message) {
  EK_ASSIGN_OR_RETURN(const std::string text, ReadText(path));
  EK_ASSIGN_OR_RETURN(const Document document, ParseDocument(text, path));
  message.Clear();
  return FillMessage(document.root(), path, message);
}

absl::Status ReadFlag(const std::string& field, const std::string& text,
                      google::protobuf::Message& message) {
  const auto* descriptor = message.GetDescriptor()->FindFieldByName(field);
  EK_CHECK(descriptor != nullptr);
  Document document;
  if (text.starts_with('[')) {
    // Lists of words are written as YAML has them, without quotes.
    const bool words = descriptor->is_repeated();
    EK_ASSIGN_OR_RETURN(
        document, words ? ParseYaml(text, FlagName(field)) : ParseJson(text, FlagName(field)));
  } else {
    document.Add(Node::Kind::kScalar, 0).text = text;
  }
  return FillField(document.root(), FlagName(field), *descriptor, message);
}

}  // namespace evenkeel::formats
