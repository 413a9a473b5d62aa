#include "agent/ledger/links.h"

#include <algorithm>
#include <utility>

#include "runtime/machine/horizon.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"

namespace evenkeel::agent {
namespace {

// A neighbour's claim of a longer address is ignored.
constexpr size_t kLongestAddress = 300;
// Keeps a neighbour from using up all rounds with one message.
constexpr uint64_t kLargestRoundJump = uint64_t{1} << 32;

}  // namespace

bool Links::FollowAssignment(runtime::Time now) {
  timing_ = runtime::Timing(ledger_.terms());
  std::vector<Link> old = std::exchange(links_, {});
  const auto old_index = std::exchange(index_, {});
  size_t kept = 0;
  for (const auto& neighbour : ledger_.assignment().neighbours()) {
    // A closing edge gets no link, so that nothing more is given or received over it.
    if (neighbour.closing()) continue;
    index_[neighbour.edge()] = links_.size();
    const auto found = old_index.find(neighbour.edge());
    const bool known = found != old_index.end();
    Link& link = links_.emplace_back(known ? std::move(old[found->second]) : Link{});
    kept += known ? 1 : 0;
    if (!known) link.confirmed = now;
    // An address that the coordinator has changed is newer than the neighbour's own claim.
    if (link.neighbour.address() != neighbour.address() || !known) link.claimed_address.clear();
    link.neighbour = neighbour;
    if (link.presumed || !link.up) MakeDue(link, /*ping=*/true);
  }
  next_tick_ = now + timing_.tick;
  ++revision_;
  return kept != old.size() || kept != links_.size();
}

const Link* Links::Find(uint64_t edge) const {
  const auto found = index_.find(edge);
  return found == index_.end() ? nullptr : &links_[found->second];
}

const Link* Links::FindByName(const std::string& name) const {
  const auto found =
      std::ranges::find_if(links_, [&](const Link& link) { return link.neighbour.name() == name; });
  return found == links_.end() ? nullptr : &*found;
}

void Links::Vouch() {
  if (std::exchange(vouched_, true)) return;
  for (Link& link : links_) MakeDue(link, /*ping=*/true);
}

bool Links::FromNeighbour(const v1::Envelope& envelope) const {
  const Link* link = Find(envelope.peer().edge());
  return link != nullptr && envelope.from() == link->neighbour.name() &&
         envelope.incarnation() == link->neighbour.incarnation();
}

Links::Received Links::Receive(const v1::Envelope& envelope, runtime::Time now) {
  if (!FromNeighbour(envelope)) return {};
  const v1::PeerMessage& message = envelope.peer();
  Link& link = At(message.edge());
  // While one process speaks for the neighbour, a second one is not heard.
  const bool heard_before = Hears(link, now);
  if (heard_before && envelope.session() != link.session) return {};
  if (message.acknowledged() > ledger_.account(link.edge()).given().version()) {
    return {.link = &link, .store_is_stale = true};
  }

  Received received{.link = &link, .first_contact = !heard_before};
  if (link.session != 0 && link.session != envelope.session()) {
    received.restarted = link.up;
    SetUp(link, false);
  }
  link.session = envelope.session();
  link.heard = now;
  if (!message.address().empty() && message.address().size() <= kLongestAddress) {
    link.claimed_address = message.address();
  }
  round_ = std::max(round_, std::min(message.round(), round_ + kLargestRoundJump));

  // A message to this session proves that the way there works too, and is no leftover from before
  // the agent restarted.
  if (envelope.to_session() == header_.session() && message.vouched()) {
    // Under leases a neighbour that runs may have been released too, so its word is not enough.
    if (!runtime::HasLeases(ledger_.terms())) Vouch();
    link.confirmed = now;
    received.first_contact |= std::exchange(link.presumed, false);
    received.came_up = !link.up;
    SetUp(link, true);
  }
  if (message.ping() || !heard_before) MakeDue(link, !heard_before && (link.presumed || !link.up));
  // A neighbour whose horizon lags learns the time from any message.
  if (message.first_period() < ledger_.first_period() && message.has_moment()) MakeDue(link);
  if (vouched_) TakeTotals(link, message);
  return received;
}

void Links::TakeTotals(Link& link, const v1::PeerMessage& message) {
  const v1::RunningTotal& given = ledger_.account(link.edge()).given();
  EK_CHECK(link.acknowledged.version() <= given.version());
  if (Unacknowledged(link) && message.acknowledged() == given.version()) {
    link.acknowledged = given;
    ++revision_;
  }
  // The giver repeats its total until it is acknowledged, so even one that is known gets a reply.
  if (message.has_given()) {
    ledger_.Receive(link.edge(), message.given());
    MakeDue(link);
  }
}

std::vector<uint64_t> Links::Disconnected(const std::string& name, uint64_t session) {
  std::vector<uint64_t> lost;
  for (Link& link : links_) {
    if (link.session != session || link.neighbour.name() != name) continue;
    if (link.up) lost.push_back(link.edge());
    link.heard = runtime::kLongAgo;
    SetUp(link, false);
  }
  return lost;
}

std::vector<uint64_t> Links::Tick(runtime::Time now) {
  std::vector<uint64_t> lost;
  if (now < next_tick_) return lost;
  next_tick_ = now + timing_.tick;
  for (Link& link : links_) {
    if (link.up && now - link.confirmed >= timing_.silence) {
      lost.push_back(link.edge());
      SetUp(link, false);
    }
    const bool doubtful = !link.up || link.presumed || now - link.confirmed >= timing_.heartbeat;
    if (doubtful || Unacknowledged(link)) MakeDue(link, /*ping=*/true);
  }
  return lost;
}

v1::PeerMessage& Links::Post(uint64_t edge) {
  v1::PeerMessage& message = *posted_.emplace_back().envelope.mutable_peer();
  message.set_edge(edge);
  message.set_first_period(ledger_.first_period());
  return message;
}

void Links::Give(uint64_t edge, const runtime::Amounts& amounts) {
  EK_CHECK(vouched_ && index_.contains(edge));
  ledger_.Give(edge, amounts);
  MakeDue(At(edge));
  ++revision_;
}

void Links::Flush(runtime::Time now, std::optional<double> moment,
                  std::vector<runtime::Outgoing>& sends) {
  for (runtime::Outgoing& outgoing : posted_) {
    const uint64_t edge = outgoing.envelope.peer().edge();
    const bool current = outgoing.envelope.peer().first_period() == ledger_.first_period();
    if (!current || !index_.contains(edge)) continue;
    AddHeader(At(edge), now, moment, sends.emplace_back(std::move(outgoing)));
  }
  posted_.clear();
  for (const uint64_t edge : due_) {
    // A posted message has already carried the header of its link.
    if (index_.contains(edge) && At(edge).due)
      AddHeader(At(edge), now, moment, sends.emplace_back());
  }
  due_.clear();
}

void Links::AddHeader(Link& link, runtime::Time now, std::optional<double> moment,
                      runtime::Outgoing& outgoing) {
  outgoing.address = link.claimed_address.empty() ? link.neighbour.address() : link.claimed_address;
  v1::Envelope& envelope = outgoing.envelope;
  envelope.MergeFrom(header_);
  envelope.set_to(link.neighbour.name());
  if (Hears(link, now)) envelope.set_to_session(link.session);

  v1::PeerMessage& message = *envelope.mutable_peer();
  const v1::Account& account = ledger_.account(link.edge());
  message.set_edge(link.edge());
  message.set_acknowledged(account.received().version());
  message.set_round(round_);
  message.set_first_period(ledger_.first_period());
  if (moment) message.set_moment(*moment);
  message.set_vouched(vouched_);
  message.set_ping(std::exchange(link.ping, false));
  // The neighbour may be trying an address from before this agent moved.
  if (link.presumed || !link.up) message.set_address(address_);
  if (vouched_ && Unacknowledged(link)) *message.mutable_given() = account.given();
  link.due = false;
}

void Links::Describe(v1::Report& report) const {
  for (const Link& link : links_) {
    if (!link.up) report.add_silent_neighbours(link.neighbour.name());
    if (!Unacknowledged(link)) continue;
    v1::Report::Transfer& transfer = *report.add_in_flight();
    transfer.set_to(link.neighbour.name());
    // Just after a restart no acknowledgement is known, and so neither is the amount.
    if (link.presumed) continue;
    *transfer.mutable_amounts() = ledger_.account(link.edge()).given().amounts();
    v1::RunningTotal acknowledged = link.acknowledged;
    runtime::MoveTo(ledger_.first_period(), acknowledged);
    runtime::Subtract(*transfer.mutable_amounts(), acknowledged.amounts());
  }
}

void Links::CheckInvariants() const {
  EK_CHECK(index_.size() == links_.size());
  EK_CHECK(std::cmp_less_equal(links_.size(), ledger_.assignment().neighbours_size()));
}

bool Links::Unacknowledged(const Link& link) const {
  return ledger_.account(link.edge()).given().version() > link.acknowledged.version();
}

void Links::MakeDue(Link& link, bool ping) {
  link.ping |= ping;
  if (!std::exchange(link.due, true)) due_.push_back(link.edge());
}

void Links::SetUp(Link& link, bool up) {
  if (std::exchange(link.up, up) != up) ++revision_;
}

}  // namespace evenkeel::agent
