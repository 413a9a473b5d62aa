// Which stream each sender's session was last heard on.

#ifndef EVENKEEL_RUNTIME_NET_ROUTES_H_
#define EVENKEEL_RUNTIME_NET_ROUTES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace evenkeel::net {

// A later stream has a higher one.
using StreamId = uint64_t;

struct Route {
  std::string to;
  std::string from;
  uint64_t session = 0;

  bool operator==(const Route&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Route& route) {
    return Hash::combine(std::move(hash), route.to, route.from, route.session);
  }
};

// Not thread-safe.
class Routes {
 public:
  // Beyond this a stream's further routes go unnoted.
  static constexpr size_t kMaxBytesPerStream = 32 << 20;

  void Note(const Route& route, StreamId stream);
  std::optional<StreamId> Find(const Route& route) const;
  // Forgets the stream, and returns its routes that no newer stream carries.
  std::vector<Route> End(StreamId stream);

 private:
  struct Carried {
    // By receiver and sender. A stream comes from one process, where a name has one session.
    absl::flat_hash_map<std::pair<std::string, std::string>, uint64_t> sessions;
    size_t bytes = 0;
  };

  bool Drop(const Route& route, StreamId stream);

  absl::flat_hash_map<StreamId, Carried> streams_;
  absl::flat_hash_map<Route, StreamId> newest_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_ROUTES_H_
