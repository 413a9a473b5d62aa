// An agent's open edges: which of them work, and the running totals that travel over them.

#ifndef EVENKEEL_AGENT_LEDGER_LINKS_H_
#define EVENKEEL_AGENT_LEDGER_LINKS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "agent/ledger/ledger.h"
#include "runtime/machine/machine.h"

namespace evenkeel::agent {

struct Link {
  v1::Assignment::Neighbour neighbour;
  // Where the neighbour says that it listens. It may have moved while the coordinator is away.
  std::string claimed_address;
  // The neighbour's process, and when it last sent anything.
  uint64_t session = 0;
  runtime::Time heard = runtime::kLongAgo;
  // When it last showed that it hears us and takes part.
  runtime::Time confirmed = runtime::kLongAgo;
  // A new link counts as up until it has been silent, so that a clearing waits for it.
  bool up = true;
  bool presumed = true;
  // How much of our running total the neighbour has stored.
  v1::RunningTotal acknowledged;
  // Whether a message is due, and whether it asks for one in return.
  bool due = false;
  bool ping = false;

  uint64_t edge() const { return neighbour.edge(); }
};

class Links {
 public:
  // What an event did to one link.
  struct News {
    // None if the message is to be dropped.
    Link* link = nullptr;
    // The link was up, and the process at its other end is gone.
    bool broke = false;
    bool came_up = false;
    // The neighbour is heard for the first time, so it may have missed what was sent so far.
    bool met = false;
    // The neighbour has received more than our store says we gave: the store is an old copy.
    bool store_is_stale = false;
  };

  // `letterhead` has the agent's name, incarnation and session.
  Links(Ledger& ledger, v1::Envelope letterhead, std::string address)
      : ledger_(ledger), letterhead_(std::move(letterhead)), address_(std::move(address)) {}

  // Follows the ledger's assignment. True if an edge opened or closed.
  bool Update(runtime::Time now);

  const std::vector<Link>& all() const { return links_; }
  const Link* Find(uint64_t edge) const;
  const Link* FindByName(const std::string& name) const;

  // An agent that restarts may have been released meanwhile. Until the coordinator or a vouched
  // neighbour shows that it was not, it sends no amounts and takes part in nothing.
  bool vouched() const { return vouched_; }
  void Vouch();

  // Whether the sender is at the other end of the open edge that its message names.
  bool FromNeighbour(const v1::Envelope& envelope) const;
  // Takes the header and the running total of a message.
  News Receive(const v1::Envelope& envelope, runtime::Time now);
  // These return the edges that went down.
  std::vector<uint64_t> Disconnected(const std::string& name, uint64_t session);
  std::vector<uint64_t> Tick(runtime::Time now);
  runtime::Time next_tick() const { return links_.empty() ? runtime::kNever : next_tick_; }

  // A message to fill in, valid until the next call. The edge must be open.
  v1::PeerMessage& Post(uint64_t edge);
  void Give(uint64_t edge, const runtime::Quanta& amounts);
  // Appends what was posted or is due, with the headers as they stand now.
  // `moment` is the agent's reading of the cluster's clock, if it has one.
  void Flush(runtime::Time now, std::optional<double> moment,
             std::vector<runtime::Outgoing>& sends);

  uint64_t round() const { return round_; }
  uint64_t NextRound() { return ++round_; }

  // Rises whenever Describe would say something else.
  uint64_t revision() const { return revision_; }
  void Describe(v1::Report& report) const;

 private:
  Link& At(uint64_t edge) { return links_[index_.at(edge)]; }
  bool Hears(const Link& link, runtime::Time now) const {
    return now - link.heard < timing_.silence;
  }
  bool Unacknowledged(const Link& link) const;
  void MakeDue(Link& link, bool ping = false);
  void SetUp(Link& link, bool up);
  void TakeTotals(Link& link, const v1::PeerMessage& message);
  void Stamp(Link& link, runtime::Time now, std::optional<double> moment,
             runtime::Outgoing& outgoing);

  Ledger& ledger_;
  v1::Envelope letterhead_;
  std::string address_;
  runtime::Timing timing_;
  std::vector<Link> links_;
  absl::flat_hash_map<uint64_t, size_t> index_;
  std::vector<runtime::Outgoing> posted_;
  std::vector<uint64_t> due_;
  bool vouched_ = false;
  uint64_t round_ = 0;
  uint64_t revision_ = 0;
  runtime::Time next_tick_ = runtime::kLongAgo;
};

}  // namespace evenkeel::agent

#endif  // EVENKEEL_AGENT_LEDGER_LINKS_H_
