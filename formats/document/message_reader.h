// Fills a protobuf message from a parsed YAML or JSON document. It works by reflection, so that a
// .proto file is the only definition of what a user may write.

#ifndef EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_
#define EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_

#include <string>

#include "absl/status/status.h"
#include "formats/document/document.h"
#include "google/protobuf/message.h"

namespace evenkeel::formats {

// Fills `message` from `node`. Errors call the document `name`, and give the line and the field.
// They refer to a map that has a field `name` by that name, as in `agent "a"`.
absl::Status FillMessage(const Node& node, const std::string& name,
                         google::protobuf::Message& message);

// Fills only `field` of the message from `node`.
absl::Status FillField(const Node& node, const std::string& name,
                       const google::protobuf::FieldDescriptor& field,
                       google::protobuf::Message& message);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_
