// From text to one value of a field that is not a message.

#ifndef EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_
#define EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_

#include <string>

#include "google/protobuf/message.h"

namespace evenkeel::formats {

// Sets the field, or adds an element to it. False if the text is no value of the field's type.
[[nodiscard]] bool SetScalar(const std::string& text,
                             const google::protobuf::FieldDescriptor& field,
                             google::protobuf::Message& message);

// What SetScalar takes, as in "expected a number".
std::string ExpectedScalar(const google::protobuf::FieldDescriptor& field);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_SCALAR_H_
