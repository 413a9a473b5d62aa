// Carries an agent's messages and transfers to and from its neighbours.
//
// An edge is a pair of neighbours, as the coordinator has assigned it. A link is what this process
// knows of one open edge: whether it works, and what has still to be sent over it. Every message
// has a header, which shows that the link works and repeats the sender's running total (see
// ledger.h) until that is acknowledged. The body, if there is one, belongs to a trade, a clearing
// or a step, and is not repeated here.

#ifndef EVENKEEL_AGENT_LEDGER_LINKS_H_
#define EVENKEEL_AGENT_LEDGER_LINKS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "agent/ledger/ledger.h"
#include "runtime/machine/amounts.h"
#include "runtime/machine/machine.h"

namespace evenkeel::agent {

struct Link {
  v1::Assignment::Neighbour neighbour;
  // Where the neighbour says that it listens. It may have moved while the coordinator is away.
  std::string claimed_address;
  // The session of the neighbour's process, and when that last sent anything.
  uint64_t session = 0;
  runtime::Time heard = runtime::kLongAgo;
  // When the neighbour last showed that it hears this agent and has been vouched for.
  runtime::Time confirmed = runtime::kLongAgo;
  // A new link counts as up until it has been silent, so that a clearing waits for it. It is only
  // `presumed` to work until the neighbour first confirms it.
  bool up = true;
  bool presumed = true;
  // The newest of this agent's running totals that the neighbour is known to have stored.
  v1::RunningTotal acknowledged;
  // Whether the next Flush has to send a message, and whether that asks for one in return.
  bool due = false;
  bool ping = false;

  uint64_t edge() const { return neighbour.edge(); }
};

class Links {
 public:
  // What a message has shown about its link.
  struct Received {
    // Null if the message is to be dropped. Valid until the next FollowAssignment.
    const Link* link = nullptr;
    // The link was up, and another process has taken the place of the one at its other end.
    bool restarted = false;
    bool came_up = false;
    // The neighbour is heard for the first time, or after a silence, so it may have missed what was
    // sent so far.
    bool first_contact = false;
    // The neighbour has received more than the ledger says was given, so this agent's store is an
    // old copy. Nothing else of the message has been taken.
    bool store_is_stale = false;
  };

  // `header` has the agent's name, incarnation and session, and `address` is where it listens.
  // `ledger` must outlive the links. There are none until FollowAssignment.
  Links(Ledger& ledger, v1::Envelope header, std::string address)
      : ledger_(ledger), header_(std::move(header)), address_(std::move(address)) {}

  // Keeps one link for each edge of the ledger's assignment that is not closing. Returns whether a
  // link was added or removed.
  bool FollowAssignment(runtime::Time now);

  const std::vector<Link>& all() const { return links_; }
  // Both return null if there is no such link.
  const Link* Find(uint64_t edge) const;
  const Link* FindByName(const std::string& name) const;

  // An agent that restarts may have been released meanwhile. Until the coordinator or a vouched
  // neighbour shows that it was not, it sends no amounts and takes part in nothing.
  bool vouched() const { return vouched_; }
  void Vouch();

  // Whether the sender is at the other end of the open edge that its message names.
  bool FromNeighbour(const v1::Envelope& envelope) const;
  // Takes a message's header, and enters its running total in the ledger.
  Received Receive(const v1::Envelope& envelope, runtime::Time now);
  // Notes that the stream from that process has ended. Returns the edges that went down.
  std::vector<uint64_t> Disconnected(const std::string& name, uint64_t session);
  // From next_tick() on, probes quiet links and repeats unacknowledged totals. Returns the edges
  // that went down for their silence.
  std::vector<uint64_t> Tick(runtime::Time now);
  runtime::Time next_tick() const { return links_.empty() ? runtime::kNever : next_tick_; }

  // Queues a message over an open edge, and returns it for its body to be filled in. The reference
  // is valid until the next call.
  v1::PeerMessage& Post(uint64_t edge);
  // Transfers `amounts` to the neighbour: they leave the holding now, and are sent until they are
  // acknowledged. The edge must be open, and the agent vouched for.
  void Give(uint64_t edge, const runtime::Amounts& amounts);
  // Appends the queued messages, and a bare header for each other link on which one is due. Drops a
  // message whose edge has closed, or whose horizon has passed, since it was posted. `moment` is
  // the agent's reading of the cluster's clock, if it has one.
  void Flush(runtime::Time now, std::optional<double> moment,
             std::vector<runtime::Outgoing>& sends);

  // The highest round of any clearing that the agent has heard of. Every header spreads it, so that
  // a clearing opened with NextRound takes over from all that came before.
  uint64_t round() const { return round_; }
  uint64_t NextRound() { return ++round_; }

  // Adds the silent neighbours and the amounts in flight to a report.
  void Describe(v1::Report& report) const;
  // Rises whenever Describe would say something else.
  uint64_t revision() const { return revision_; }

  // Takes constant time.
  void CheckInvariants() const;

 private:
  Link& At(uint64_t edge) { return links_[index_.at(edge)]; }
  bool Hears(const Link& link, runtime::Time now) const {
    return now - link.heard < timing_.silence;
  }
  bool Unacknowledged(const Link& link) const;
  void MakeDue(Link& link, bool ping = false);
  void SetUp(Link& link, bool up);
  void TakeTotals(Link& link, const v1::PeerMessage& message);
  void AddHeader(Link& link, runtime::Time now, std::optional<double> moment,
                 runtime::Outgoing& outgoing);

  Ledger& ledger_;
  v1::Envelope header_;
  std::string address_;
  runtime::Timing timing_;
  // In the assignment's order, with each edge's position in `index_`.
  std::vector<Link> links_;
  absl::flat_hash_map<uint64_t, size_t> index_;
  // What waits for Flush. Listing the due edges spares it a pass over all links.
  std::vector<runtime::Outgoing> posted_;
  std::vector<uint64_t> due_;
  bool vouched_ = false;
  uint64_t round_ = 0;
  uint64_t revision_ = 0;
  runtime::Time next_tick_ = runtime::kLongAgo;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_LINKS_H_
