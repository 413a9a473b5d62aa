// The client's side of the streams of envelopes. An agent process opens one stream to the
// coordinator, and one to each address at which it has neighbours. runtime/net/inbound.h is the
// server's side.

#ifndef EVENKEEL_RUNTIME_NET_OUTBOUND_H_
#define EVENKEEL_RUNTIME_NET_OUTBOUND_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "runtime/net/address.h"
#include "runtime/net/host_loop.h"
#include "runtime/net/log.h"
#include "runtime/net/tls.h"

namespace evenkeel::net {

// Opens a stream when there is something to send, and backs off after a failure. Only the
// HostLoop's thread may use it, or any one thread once the loop has stopped.
class Outbound {
 public:
  static constexpr size_t kMaxLinks = 4096;

  // A stream that has carried nothing for `idle_timeout` is closed.
  Outbound(Address coordinator, Security security, HostLoop& loop, SharedLog& log,
           runtime::Duration idle_timeout = std::chrono::minutes(1));
  // Cancels the streams, and waits for them to end.
  ~Outbound();

  // Queues the envelopes, and never blocks. They wait while their stream connects, and are lost if
  // it fails.
  void Send(std::vector<runtime::Outgoing>& sends, runtime::Time now);
  // Dials the streams that are due and closes those that are idle. Call it after each run of the
  // host. It returns the latest time at which to call it again.
  runtime::Time Maintain(runtime::Time now);

  size_t links() const { return links_.size(); }

 private:
  class Call;
  struct Link;

  Link* FindOrAdd(const std::string& address);
  runtime::Time Maintain(Link& link, runtime::Time now);
  // If the link's call has ended, discards it and sets the time for the next attempt.
  void Reap(Link& link, runtime::Time now);

  const Address coordinator_;
  const Security security_;
  HostLoop& loop_;
  SharedLog& log_;
  const runtime::Duration idle_timeout_;
  // The key is Outgoing::address, which is empty for the coordinator.
  std::map<std::string, std::unique_ptr<Link>> links_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OUTBOUND_H_
