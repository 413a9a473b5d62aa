#include "agent/inputs/split_agent.h"

#include <utility>

#include "solver/scenario/each_series.h"

namespace evenkeel::agent {

SplitAgent::SplitAgent(v1::Agent agent) : numbers(std::move(agent)) {
  scenario::ForEachSeries(
      numbers, [&](const std::string& path, v1::Series& one) { series[path].Swap(&one); });
  // The swap has left each field set to an empty series, so follow each path and clear it.
  for (const auto& [path, one] : series) {
    google::protobuf::Message* owner = &numbers;
    std::string name = path;
    for (size_t dot = 0; (dot = name.find('.')) != std::string::npos; name.erase(0, dot + 1)) {
      const auto* field = owner->GetDescriptor()->FindFieldByName(name.substr(0, dot));
      owner = owner->GetReflection()->MutableMessage(owner, field);
    }
    owner->GetReflection()->ClearField(owner, owner->GetDescriptor()->FindFieldByName(name));
  }
}

}  // namespace evenkeel::agent
