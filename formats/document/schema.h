// Generates a JSON Schema of what FillMessage accepts for a message, so that editors can check and
// complete a file.

#ifndef EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_
#define EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_

#include <string>

#include "google/protobuf/descriptor.h"

namespace evenkeel::formats {

// The schema is in draft 7, which editors support best. If `type` carries the comments of its
// .proto file, they become the descriptions, and the words that they quote become the suggestions
// for a text field.
std::string JsonSchemaOf(const google::protobuf::Descriptor& type);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_
