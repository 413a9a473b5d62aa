// Parses the text of a scalar into a protobuf field of any type but a message.

#ifndef EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_
#define EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_

#include <string>

#include "google/protobuf/message.h"

namespace evenkeel::formats {

// Sets the field, or adds an element to it if it is repeated. Returns false if the text is not a
// value of the field's type.
[[nodiscard]] bool SetScalar(const std::string& text,
                             const google::protobuf::FieldDescriptor& field,
                             google::protobuf::Message& message);

// Describes what SetScalar accepts for this field, to complete an error such as "expected a
// number".
std::string ExpectedScalar(const google::protobuf::FieldDescriptor& field);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_
