// The streams that an agent process opens: one to the coordinator, and one to each address at which
// it has neighbours.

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

// Only for the loop's thread, or once that has stopped.
class Outbound {
 public:
  static constexpr size_t kMaxLinks = 4096;

  // A stream that has carried nothing for `disuse` is closed.
  Outbound(Address coordinator, Security security, HostLoop& loop, SharedLog& log,
           runtime::Duration disuse = std::chrono::minutes(1));
  // Cancels the streams, and waits for them.
  ~Outbound();

  // Never blocks. Envelopes wait while their stream connects, and are lost if it fails.
  void Send(std::vector<runtime::Outgoing>& sends, runtime::Time now);
  // Connects and closes what is due, and returns when to call again.
  runtime::Time Tend(runtime::Time now);

  size_t links() const { return links_.size(); }

 private:
  class Call;
  struct Link;

  Link* FindOrAdd(const std::string& address);
  runtime::Time Tend(Link& link, runtime::Time now);
  void Reap(Link& link, runtime::Time now);

  const Address coordinator_;
  const Security security_;
  HostLoop& loop_;
  SharedLog& log_;
  const runtime::Duration disuse_;
  // By Outgoing::address.
  std::map<std::string, std::unique_ptr<Link>> links_;
};

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_OUTBOUND_H_
