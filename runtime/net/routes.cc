#include "runtime/net/routes.h"

namespace evenkeel::net {

void Routes::Note(const Route& route, StreamId stream) {
  if (Find(route) >= stream) return;
  Carried& carried = streams_[stream];
  const auto known = carried.sessions.find(std::pair(route.to, route.from));
  if (known != carried.sessions.end()) {
    Drop({route.to, route.from, std::exchange(known->second, route.session)}, stream);
  } else {
    const size_t bytes = 2 * (sizeof route + route.to.size() + route.from.size());
    if (carried.bytes + bytes > kMaxBytesPerStream) return;
    carried.bytes += bytes;
    carried.sessions[{route.to, route.from}] = route.session;
  }
  newest_[route] = stream;
}

std::optional<StreamId> Routes::Find(const Route& route) const {
  const auto found = newest_.find(route);
  return found == newest_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<Route> Routes::End(StreamId stream) {
  std::vector<Route> lost;
  const auto ended = streams_.extract(stream);
  if (ended.empty()) return lost;
  for (const auto& [names, session] : ended.mapped().sessions) {
    Route route = {names.first, names.second, session};
    if (Drop(route, stream)) lost.push_back(std::move(route));
  }
  return lost;
}

bool Routes::Drop(const Route& route, StreamId stream) {
  return Find(route) == stream && newest_.erase(route) > 0;
}

}  // namespace evenkeel::net
