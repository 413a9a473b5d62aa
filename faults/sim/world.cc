#include "faults/sim/world.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/hash/hash.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/types/span.h"
#include "faults/sim/transcript.h"
#include "formats/message_text.h"
#include "solver/base/unicode.h"
#include "solver/scenario/horizon.h"

namespace evenkeel::sim {
namespace {

// How many messages fit into the socket buffers of a paused process.
constexpr size_t kLongestBacklog = 256;

bool IsTradeMessage(const v1::Envelope& envelope) {
  return envelope.peer().has_given() ||
         envelope.peer().body_case() != v1::PeerMessage::BODY_NOT_SET;
}

constexpr auto kLater = [](const auto& a, const auto& b) {
  return std::tie(a.at, a.order) > std::tie(b.at, b.order);
};

// Returns the coordinator's input, which has the agents' names and a quantum but no devices.
problems::Input RosterOf(const problems::Input& input, const WorldOptions& options) {
  problems::Input roster{.scenario = input.scenario,
                         .problem = {.market = input.problem.market, .total = input.problem.total}};
  if (!roster.scenario.has_quantum())
    roster.scenario.set_quantum(math::DefaultQuantum(input.problem));
  roster.scenario.clear_agents();
  roster.scenario.set_rolling(options.period_seconds.has_value());
  if (options.period_seconds) {
    const absl::Duration length = scenario::PeriodLength(input.problem.market.period_hours);
    roster.scenario.set_speed(absl::ToDoubleSeconds(length) / *options.period_seconds);
  }
  for (const std::string& name : input.problem.names) {
    if (std::ranges::count(options.joiners, name) == 0)
      roster.scenario.add_agents()->set_name(name);
  }
  return roster;
}

}  // namespace

World::World(const problems::Input& input, faults::ResultAudit& results, WorldOptions options)
    : roster_(options.team != nullptr ? TeamChecker(*options.team).Roster(options.joiners)
                                      : RosterOf(input, options)),
      options_(std::move(options)),
      random_(options_.seed),
      checker_(input, results) {
  if (options_.team != nullptr) team_.emplace(*options_.team);
  for (const v1::Agent& agent : input.scenario.agents()) agents_[agent.name()] = &agent;
  std::vector<std::vector<std::string>> processes = options_.processes;
  if (processes.empty()) {
    for (const std::string& name : input.problem.names) processes.push_back({name});
  }
  processes.insert(processes.begin(), {runtime::kCoordinator});
  SimulatedNode::Observer& observer = *this;
  for (std::vector<std::string>& names : processes) {
    const int index = static_cast<int>(nodes_.size());
    for (const std::string& name : names) node_of_[name] = index;
    nodes_.emplace_back(index, std::move(names), observer, random_);
  }
  node_states_.resize(nodes_.size());
}

void World::Trace(const std::string& line) const {
  if (options_.trace) options_.trace(absl::StrFormat("%10.6f  %s", runtime::ToSeconds(now_), line));
}

void World::Start(SimulatedNode& node) {
  if (node.host() != nullptr) return;
  const runtime::Time clock = node.Clock(now_);
  std::vector<std::unique_ptr<runtime::Machine>> machines;
  for (const std::string& name : node.names()) {
    if (options_.trace) Trace(PartyName(name) + " starts");
    if (name != runtime::kCoordinator && team_) {
      machines.push_back(
          team_->MakeAgent(name, node.address(), random_.Bits(), node.RecordsOf(name)));
      continue;
    }
    if (name != runtime::kCoordinator) {
      machines.push_back(
          options_.make_agent({*agents_.at(name), node.address(), random_.Bits(), node.wall + now_},
                              node.RecordsOf(name), clock));
      machines_[name] = dynamic_cast<agent::AgentMachine*>(machines.back().get());
      continue;
    }
    auto made = coordinator::Coordinator::Make(roster_, node.RecordsOf(name), random_.Bits(), clock,
                                               node.wall + now_);
    if (!made.ok()) {
      checker_.Fail(made.status());
      return;
    }
    coordinator_ = made->get();
    machines.push_back(*std::move(made));
  }
  node.Start(std::move(machines));
  node_states_[node.index()] = {};
  Resume(node);
}

void World::Kill(SimulatedNode& node) {
  if (node.host() == nullptr) return;
  for (const std::string& name : node.names()) {
    Trace(PartyName(name) + " dies");
    checker_.Died(name);
  }
  node.Kill();
  node_states_[node.index()] = {.died = now_};
  if (node.index() == 0) {
    coordinator_ = nullptr;
  } else if (random_.Chance(0.7)) {
    // In the other cases the whole computer has failed, and no connection was closed.
    AnnounceDeath(node);
  }
}

void World::AnnounceDeath(const SimulatedNode& node) {
  for (SimulatedNode& other : nodes_) {
    const auto delays = network_.Carry(node.index(), other.index(), random_);
    if (delays.empty()) continue;
    After(delays.front(), [this, &other, dead = node.headers()] {
      if (other.host() == nullptr || other.pauses > 0) return;
      for (const v1::Envelope& from : dead) {
        for (const std::string& to : other.names()) {
          other.host()->Disconnected(to, from.from(), from.session(), other.Clock(now_));
        }
      }
      Run(other);
    });
  }
}

void World::WipeDisk(SimulatedNode& node) {
  node.WipeDisk();
  for (const std::string& name : node.names()) {
    team_ ? team_->LostStore(name) : checker_.LostStore(name);
  }
}

void World::Resume(SimulatedNode& node) {
  if (node.host() == nullptr || node.pauses > 0) return;
  // A real process may notice how late it is either before or after it reads what has arrived.
  if (random_.Chance(0.5)) Run(node);
  for (auto& message : std::exchange(node_states_[node.index()].backlog, {})) {
    Deliver(node, std::move(message));
  }
  if (node.host() != nullptr) Run(node);
}

void World::After(runtime::Duration wait, std::function<void()> action) {
  Schedule(
      {.at = now_ + wait, .action = std::make_unique<std::function<void()>>(std::move(action))});
}

void World::AfterNextGift(runtime::Duration longest, std::function<void()> action) {
  const auto once = [pending = std::make_shared<std::function<void()>>(std::move(action))] {
    if (*pending) std::exchange(*pending, nullptr)();
  };
  after_next_gift_.emplace_back(once);
  After(longest, once);
}

void World::Schedule(Event event) {
  event.order = ++scheduled_;
  queue_.push_back(std::move(event));
  std::ranges::push_heap(queue_, kLater);
}

void World::RunFor(runtime::Duration duration) {
  const runtime::Time end = now_ + duration;
  while (checker_.verdict().ok() && !queue_.empty() && queue_.front().at <= end) {
    std::ranges::pop_heap(queue_, kLater);
    Event event = std::move(queue_.back());
    queue_.pop_back();
    now_ = event.at;
    ++events_;
    const int64_t gifts_before = transfers();
    Dispatch(std::move(event));
    team_ ? checker_.Fail(team_->AfterEvent()) : checker_.AfterEvent(trade_messages_ == 0);
    if (transfers() == gifts_before) continue;
    for (auto& waiting : std::exchange(after_next_gift_, {}))
      After(runtime::Duration(0), std::move(waiting));
  }
  if (checker_.verdict().ok()) now_ = end;
}

void World::Dispatch(Event event) {
  SimulatedNode& node = nodes_[event.node];
  if (event.action) {
    (*event.action)();
  } else if (event.message) {
    trade_messages_ -= IsTradeMessage(event.message->envelope) ? 1 : 0;
    Deliver(node, std::move(event.message));
  } else if (event.at == node_states_[event.node].wake) {
    node_states_[event.node].wake = runtime::kNever;
    if (node.pauses == 0) Run(node);
  }
}

void World::Deliver(SimulatedNode& node, std::unique_ptr<runtime::Outgoing> message) {
  if (node.host() == nullptr) return;
  if (!message->address.empty() && message->address != node.address()) return;
  if (node.pauses > 0) {
    auto& backlog = node_states_[node.index()].backlog;
    if (backlog.size() < kLongestBacklog) backlog.push_back(std::move(message));
    return;
  }
  if (options_.on_arrival) options_.on_arrival(message->envelope);
  const v1::Envelope& envelope = message->envelope;
  if (options_.trace) {
    const std::string line = Describe(envelope, roster_.scenario.quantum());
    if (!line.empty()) Trace(line);
  }
  node.host()->Deliver(envelope, node.Clock(now_));
  Run(node);
  const bool for_aggregator = envelope.has_work() && envelope.to() == runtime::kCoordinator;
  if (for_aggregator || (envelope.has_report() && IsNews(envelope))) Status();
}

bool World::IsNews(const v1::Envelope& envelope) {
  const v1::Report& report = envelope.report();
  const bool at_rest = !report.busy() && !report.unsettled() && report.finding().clearing() != 0;
  const size_t digest = absl::HashOf(
      envelope.session(), report.version(), report.finding().clearing(),
      absl::MakeConstSpan(report.holding()), report.in_flight_size(), report.state(), at_rest);
  return std::exchange(last_reports_[envelope.from()], digest) != digest && at_rest;
}

void World::Run(SimulatedNode& node) {
  // A team's run that leaves work over is taken to last this long. Its agents in one process could
  // otherwise keep each other busy while no time passes.
  constexpr runtime::Duration kLongRun = std::chrono::milliseconds(10);
  runtime::Time wake = node.Run(now_);
  if (team_ && wake <= now_) wake = now_ + kLongRun;
  checker_.Fail(node.host()->fatal().ok() ? absl::OkStatus()
                                          : absl::InternalError(absl::StrCat(
                                                "not live: ", node.host()->fatal().message())));
  if (node.died()) {
    Kill(node);
  } else if (runtime::Time& timer = node_states_[node.index()].wake; wake < timer) {
    // A timer that fires early does no harm, so one that has become later is left as it is.
    timer = wake;
    Schedule({.at = wake, .node = node.index()});
  }
}

void World::Published(const v1::Setpoint& setpoint) {
  if (options_.trace) Trace(Describe(setpoint));
  checker_.Published(setpoint);
}

void World::Sent(const SimulatedNode& node, runtime::Outgoing outgoing) {
  const auto to = node_of_.find(outgoing.envelope.to());
  if (to == node_of_.end()) return;
  work_sent_ += outgoing.envelope.has_work() ? 1 : 0;
  const auto delays = network_.Carry(node.index(), to->second, random_);
  if (IsTradeMessage(outgoing.envelope)) trade_messages_ += std::ssize(delays);
  for (size_t copy = 1; copy < delays.size(); ++copy) {
    Schedule({now_ + delays[copy], 0, to->second, std::make_unique<runtime::Outgoing>(outgoing)});
  }
  if (delays.empty()) return;
  Schedule(
      {now_ + delays[0], 0, to->second, std::make_unique<runtime::Outgoing>(std::move(outgoing))});
}

void World::Logged(const runtime::LogLine& line) {
  if (options_.trace)
    Trace(absl::StrCat("log: ", line.who, line.who.empty() ? "" : ": ", line.text));
}

// The rest stands for an operator's calls: status, release and update.

bool World::Answers(SimulatedNode& node) {
  return node.host() != nullptr && node.pauses == 0 && node.host()->store_status().ok();
}

std::optional<v1::ClusterStatus> World::Status() {
  if (!CoordinatorAnswers()) return std::nullopt;
  v1::ClusterStatus status = coordinator_->Status(nodes_.front().Clock(now_));
  if (team_) {
    checker_.Fail(team_->Claimed(status));
    return status;
  }
  checker_.Claimed(status);
  if (status.result().status() != v1::STATUS_OPTIMAL) return status;
  // The coordinator may take up to two silence time-outs to notice a death, and more if its clock
  // is slow.
  const runtime::Duration silence = runtime::Timing(checker_.ledger().ledger()->terms()).silence;
  for (const v1::AgentPlan& plan : status.result().agents()) {
    const runtime::Time died = node_states_[node_of_.at(plan.name())].died;
    if (died != runtime::kNever &&
        nodes_.front().Clock(now_) - nodes_.front().Clock(died) > 3 * silence) {
      checker_.Fail(absl::InternalError(
          absl::StrCat("not honest: optimal, though ", Quoted(plan.name()), " is long dead")));
    }
  }
  return status;
}

absl::StatusOr<v1::ReleaseResponse> World::Release(const std::vector<std::string>& agents) {
  if (!CoordinatorAnswers()) return absl::UnavailableError("the coordinator does not answer");
  SimulatedNode& node = nodes_.front();
  v1::ReleaseRequest request;
  runtime::Fill(request.mutable_agents(), agents);
  absl::StatusOr<v1::ReleaseResponse> response = coordinator_->Release(request, node.Clock(now_));
  node.host()->Touch(runtime::kCoordinator);
  Run(node);
  return response;
}

void World::Update(const v1::UpdateRequest& request, bool direct,
                   const coordinator::Coordinator::Answered& done) {
  if (options_.trace)
    Trace(absl::StrCat("UPDATE", direct ? ", direct: " : ": ", formats::ToJson(request)));
  const auto answered = [this, done](const absl::StatusOr<v1::UpdateResponse>& answer) {
    Trace(answer.ok() ? absl::StrCat("update taken, as revision ", answer->revision())
                      : absl::StrCat("update not taken: ", answer.status().message()));
    if (answer.ok()) checker_.Acknowledged(*answer);
    if (done) done(answer);
  };
  const std::string name = direct ? request.agent().name() : runtime::kCoordinator;
  SimulatedNode& node = NodeOf(name);
  if (!Answers(node) || (direct && machines_.at(name) == nullptr)) {
    answered(absl::UnavailableError("the process does not answer"));
    return;
  }
  const runtime::Time clock = node.Clock(now_);
  std::optional<absl::StatusOr<v1::UpdateResponse>> answer;
  if (direct) {
    answer = machines_.at(name)->Update(request, clock);
  } else if (request.has_total()) {
    answer = coordinator_->SetTotal(request, clock);
  } else {
    coordinator_->Forward(request, answered, clock);
  }
  node.host()->Touch(name);
  Run(node);
  if (!answer) return;
  answered(Answers(node) ? *answer : absl::UnavailableError("it was not seen to commit"));
}

}  // namespace evenkeel::sim
