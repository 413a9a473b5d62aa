// A JSON Schema for a message, as FillMessage reads it.

#ifndef EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_
#define EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_

#include <string>

#include "google/protobuf/descriptor.h"

namespace evenkeel::formats {

// In draft 7, which editors know best. Where `type` has its source's comments, they become the
// descriptions, and the words that they quote become a text field's suggestions.
std::string JsonSchemaOf(const google::protobuf::Descriptor& type);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_SCHEMA_H_
