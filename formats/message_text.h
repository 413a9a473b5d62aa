// Reads and writes any of our messages in the form that a user sees: field names as in the .proto
// file, enum values in lower case without their prefix, numbers as numbers, and the short forms of
// scenario.proto.

#ifndef EVENKEEL_FORMATS_MESSAGE_TEXT_H_
#define EVENKEEL_FORMATS_MESSAGE_TEXT_H_

#include <string>

#include "absl/status/status.h"
#include "google/protobuf/message.h"

namespace evenkeel::formats {

// Reads a YAML or JSON file. An unknown field is refused, with its line and the nearest known one.
absl::Status ReadMessage(const std::string& path, google::protobuf::Message& message);

// Sets one field from the text of a command-line flag. Errors name the flag.
absl::Status ReadFlag(const std::string& field, const std::string& text,
                      google::protobuf::Message& message);

// One line of JSON. ReadMessage gives back an equal message.
std::string ToJson(const google::protobuf::Message& message);

// YAML for a person to edit. ReadMessage gives back an equal message.
std::string ToYaml(const google::protobuf::Message& message);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_MESSAGE_TEXT_H_
