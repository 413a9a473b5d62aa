#include "solver/scenario/each_series.h"

#include <vector>

#include "absl/strings/str_split.h"

namespace evenkeel::scenario {
namespace {

bool HoldsOneMessage(const google::protobuf::FieldDescriptor* field) {
  return field != nullptr && field->message_type() != nullptr && !field->is_repeated();
}

v1::Series* AsSeries(google::protobuf::Message* message) {
  const bool is_series = message->GetDescriptor() == v1::Series::GetDescriptor();
  return is_series ? static_cast<v1::Series*>(message) : nullptr;
}

}  // namespace

void ForEachSeries(google::protobuf::Message& message,
                   const std::function<void(const std::string&, v1::Series&)>& visit) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  for (const auto* field : fields) {
    if (!HoldsOneMessage(field)) continue;
    const std::string name(field->name());
    google::protobuf::Message* inner = message.GetReflection()->MutableMessage(&message, field);
    if (v1::Series* series = AsSeries(inner)) {
      visit(name, *series);
    } else {
      ForEachSeries(*inner, [&](const std::string& path, v1::Series& below) {
        visit((name + '.').append(path), below);
      });
    }
  }
}

v1::Series* SeriesAt(google::protobuf::Message& message, const std::string& path) {
  google::protobuf::Message* inner = &message;
  const std::vector<std::string> names = absl::StrSplit(path, '.');
  for (const std::string& name : names) {
    const auto* field = inner->GetDescriptor()->FindFieldByName(name);
    if (!HoldsOneMessage(field)) return nullptr;
    inner = inner->GetReflection()->MutableMessage(inner, field);
  }
  return AsSeries(inner);
}

void DropLater(v1::Scenario& scenario) {
  const auto drop = [](const std::string& /*path*/, v1::Series& series) { series.clear_later(); };
  ForEachSeries(scenario, drop);
  for (v1::Agent& agent : *scenario.mutable_agents()) ForEachSeries(agent, drop);
}

}  // namespace evenkeel::scenario
