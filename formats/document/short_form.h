// Lists the messages that a file may write as something shorter than a map of their fields, such as
// `5` for the series `{values: [5]}`. The reader, the writer and the schema all follow this table.

#ifndef EVENKEEL_FORMATS_DOCUMENT_SHORT_FORM_H_
#define EVENKEEL_FORMATS_DOCUMENT_SHORT_FORM_H_

#include "google/protobuf/descriptor.h"

namespace evenkeel::formats {

enum class ShortForm {
  kNone,
  // The values of its first field, which is repeated: a list, or a single value without brackets.
  kValues,
  // A list of all its fields, in order.
  kTuple,
  // A bare value for its first field, if no other field is set.
  kFirstField,
  // A list for its first field, or a map for its second.
  kListOrMap,
};

inline ShortForm ShortFormOf(const google::protobuf::Descriptor& type) {
  const auto& name = type.full_name();
  if (name == "evenkeel.v1.Series") return ShortForm::kValues;
  if (name == "evenkeel.v1.Edge" || name == "evenkeel.v1.Point") return ShortForm::kTuple;
  if (name == "evenkeel.v1.FeatureGroup") return ShortForm::kValues;
  if (name == "evenkeel.v1.Topology") return ShortForm::kFirstField;
  if (name == "evenkeel.v1.Vector") return ShortForm::kValues;
  if (name == "evenkeel.v1.Route") return ShortForm::kListOrMap;
  return ShortForm::kNone;
}

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DOCUMENT_SHORT_FORM_H_
