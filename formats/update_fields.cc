#include "formats/update_fields.h"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "formats/document/document.h"
#include "formats/document/message_reader.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/devices/device_fields.h"

namespace evenkeel::formats {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;

// Whether `name` is a field of the agent itself, such as `fallback` or `battery`, and not one
// inside its device.
bool IsAgentField(const std::string& name) {
  const FieldDescriptor* field = v1::Agent::GetDescriptor()->FindFieldByName(name);
  return name == "fallback" || name == "stale_after" ||
         (field != nullptr && field->containing_oneof() == &devices::DeviceOneof());
}

// Appends those names of the type's fields that `names` lacks.
void AddFieldNames(const Descriptor& type, std::vector<std::string>& names) {
  for (int i = 0; i < type.field_count(); ++i) {
    const std::string name(type.field(i)->name());
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
}

// The first kind of device that has all the map's keys.
absl::StatusOr<const FieldDescriptor*> KindWith(const Node& map) {
  std::vector<std::string> keys(map.entries.size());
  std::ranges::transform(map.entries, keys.begin(), [](const auto& one) { return one.key->text; });
  std::vector<std::string> known;
  for (int i = 0; i < devices::DeviceOneof().field_count(); ++i) {
    const Descriptor& type = *devices::DeviceOneof().field(i)->message_type();
    const auto has = [&](const std::string& key) { return type.FindFieldByName(key) != nullptr; };
    if (std::ranges::all_of(keys, has)) return devices::DeviceOneof().field(i);
    AddFieldNames(type, known);
  }
  for (const std::string& key : keys) {
    if (std::ranges::count(known, key) > 0) continue;
    return absl::InvalidArgumentError(UnknownWord("field", key, known));
  }
  return absl::InvalidArgumentError("no one device has the fields " + absl::StrJoin(keys, ", "));
}

// Builds the maps that a scenario would have for dotted paths and their values.
class Assignments {
 public:
  Node& NewMap() { return document_.Add(Node::Kind::kMap, 0); }

  // Adds `value` to `map` at a dotted path, creating the maps on the way.
  absl::Status Put(Node& map, const std::string& path, const std::string& value) {
    const size_t dot = path.find('.');
    if (dot == std::string::npos) {
      EK_ASSIGN_OR_RETURN(const Node* node, Value(value, path));
      map.entries.push_back({Scalar(path), node});
      return absl::OkStatus();
    }
    Node*& inner = inner_[{&map, path.substr(0, dot)}];
    if (inner == nullptr) {
      inner = &NewMap();
      map.entries.push_back({Scalar(path.substr(0, dot)), inner});
    }
    return Put(*inner, path.substr(dot + 1), value);
  }

  // The node for a YAML list or map, for FILE.csv:COLUMN, or else for a plain scalar. Errors call
  // the text `name`.
  absl::StatusOr<const Node*> Value(const std::string& text, const std::string& name) {
    if (text.starts_with('[') || text.starts_with('{')) {
      EK_ASSIGN_OR_RETURN(Document parsed, ParseYaml(text, name));
      for (Node& node : parsed.nodes) node.line = 0;
      return &parsed_.emplace_back(std::move(parsed)).root();
    }
    const std::string lower = absl::AsciiStrToLower(text) + ":";
    for (const std::string ending : {".csv:", ".tsv:", ".txt:"}) {
      if (lower.find(ending) == std::string::npos) continue;
      const size_t colon = lower.find(ending) + ending.size() - 1;
      Node& series = NewMap();
      series.entries.push_back({Scalar("file"), Scalar(text.substr(0, colon))});
      if (colon < text.size()) {
        series.entries.push_back({Scalar("column"), Scalar(text.substr(colon + 1))});
      }
      return &series;
    }
    return Scalar(text);
  }

 private:
  const Node* Scalar(const std::string& text) {
    Node& node = document_.Add(Node::Kind::kScalar, 0);
    node.text = text;
    return &node;
  }

  Document document_;
  // Keeps alive the nodes of values that were written in YAML.
  std::deque<Document> parsed_;
  // The map under each key of each map, so that cost.linear and cost.constant share one.
  std::map<std::pair<const Node*, std::string>, Node*> inner_;
};

}  // namespace

absl::StatusOr<v1::UpdateRequest> ParseAssignments(const std::string& agent,
                                                   const std::vector<std::string>& words) {
  Assignments assignments;
  Node& outer = assignments.NewMap();
  Node& device = assignments.NewMap();
  for (const std::string& word : words) {
    const std::pair<std::string, std::string> sides = absl::StrSplit(word, absl::MaxSplits('=', 1));
    const auto& [path, value] = sides;
    if (path.empty() || value.empty() || std::ranges::count(path, '.') > Document::kMostDepth) {
      return absl::InvalidArgumentError(absl::StrCat("expected FIELD=VALUE, found ", Quoted(word),
                                                     "; put a value with spaces in quotes"));
    }
    const bool beside = IsAgentField(path.substr(0, path.find('.')));
    EK_RETURN_IF_ERROR(assignments.Put(beside ? outer : device, path, value));
  }
  const std::string label = AgentLabel(agent);
  v1::UpdateRequest request;
  v1::Agent& changes = *request.mutable_agent();
  EK_RETURN_IF_ERROR(FillMessage(outer, label, changes));
  changes.set_name(agent);
  if (device.entries.empty()) return request;
  if (changes.device_case() != v1::Agent::DEVICE_NOT_SET) {
    return ErrorAt(label, 0, "name the kind of device before all of its fields, or before none");
  }
  const absl::StatusOr<const FieldDescriptor*> kind = KindWith(device);
  if (!kind.ok()) return Within(label, kind.status());
  EK_RETURN_IF_ERROR(
      FillMessage(device, label, *v1::Agent::GetReflection()->MutableMessage(&changes, *kind)));
  request.set_any_device(true);
  return request;
}

absl::StatusOr<v1::UpdateRequest> ParseTotal(const std::string& value, const std::string& name) {
  Assignments assignments;
  EK_ASSIGN_OR_RETURN(const Node* node, assignments.Value(value, name));
  v1::UpdateRequest request;
  EK_RETURN_IF_ERROR(FillMessage(*node, name, *request.mutable_total()));
  return request;
}

}  // namespace evenkeel::formats
