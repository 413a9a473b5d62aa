// Remembers on which stream each sender was last heard. The coordinator needs that to reply, and
// every process needs it to tell its machines whom they have lost when a stream ends.

#ifndef EVENKEEL_RUNTIME_NET_ROUTES_H_
#define EVENKEEL_RUNTIME_NET_ROUTES_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace evenkeel::net {

// Streams are numbered in the order in which they are made, so a higher id means a newer stream.
using StreamId = uint64_t;

// One session of a sender, talking to one machine of this process.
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
  // Limits the memory that one stream can take up. Beyond it, the stream's new routes are ignored.
  static constexpr size_t kMaxBytesPerStream = 32 << 20;

  // Records that an envelope of this route came on this stream, unless a newer stream carries it.
  void Note(const Route& route, StreamId stream);
  std::optional<StreamId> Find(const Route& route) const;
  // Forgets the stream, and returns those of its routes that no newer stream carries.
  std::vector<Route> End(StreamId stream);

 private:
  struct Carried {
    // The session of each (receiver, sender). One is enough, since a stream comes from one process,
    // in which a name has only one session.
    absl::flat_hash_map<std::pair<std::string, std::string>, uint64_t> sessions;
    size_t bytes = 0;
  };

  // Forgets the route if `stream` is the newest to carry it, and returns whether it was.
  bool Drop(const Route& route, StreamId stream);

  absl::flat_hash_map<StreamId, Carried> streams_;
  absl::flat_hash_map<Route, StreamId> newest_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_ROUTES_H_
