// Fills a message from a document, by reflection, so that a .proto file is the one definition of
// what a user may write.

#ifndef EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_
#define EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_

#include <string>

#include "absl/status/status.h"
#include "formats/document/document.h"
#include "google/protobuf/message.h"

namespace evenkeel::formats {

// Errors call the document `name`. A map with a `name` of its own is called by that, as `agent
// "a"`.
absl::Status FillMessage(const Node& node, const std::string& name,
                         google::protobuf::Message& message);

// The same for one field.
absl::Status FillField(const Node& node, const std::string& name,
                       const google::protobuf::FieldDescriptor& field,
                       google::protobuf::Message& message);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_MESSAGE_READER_H_
