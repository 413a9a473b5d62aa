#include "agent/team/team_agent.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "agent/membership/coordinator_connection.h"
#include "agent/membership/identity.h"
#include "problems/team/epoch_records.h"
#include "solver/random.h"

namespace evenkeel::agent {
namespace {

class TeamAgent final : public runtime::Machine, problems::WorkerContext {
 public:
  TeamAgent(TeamAgentOptions options, const runtime::Records& records)
      : options_(std::move(options)),
        random_(options_.entropy),
        session_(DrawId(random_)),
        records_(records) {
    for (const std::string& note : options_.part.Notes()) {
      log_.push_back({runtime::Level::kWarning, options_.part.agent.name(), note});
    }
    const auto stored = records.find(runtime::kTeamKey);
    const uint64_t digest = options_.part.Digest();
    // With other data, the stored work is useless. A new incarnation makes the coordinator open a
    // new epoch.
    if (stored != records.end() && seat_.ParseFromString(stored->second) &&
        seat_.digest() == digest) {
      return;
    }
    seat_.Clear();
    seat_.set_incarnation(DrawId(random_));
    seat_.set_digest(digest);
    seat_changed_ = true;
    records_.Clear();
  }

  const std::string& name() const override { return options_.part.agent.name(); }

  v1::Envelope HeaderToCoordinator() const override {
    v1::Envelope envelope;
    envelope.set_from(name());
    envelope.set_incarnation(seat_.incarnation());
    envelope.set_session(session_);
    return envelope;
  }

  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    if (envelope.from() != runtime::kCoordinator) return HearPeer(envelope, now);
    if (envelope.to_session() != session_) return;
    if (envelope.has_directive()) HearDirective(envelope, now);
    if (envelope.has_work()) HearAggregator(envelope, now);
  }

  // Workers repeat what matters until it is answered, so they need not know that a stream has
  // ended.
  void Disconnected(const std::string& /*from*/, uint64_t /*session*/,
                    runtime::Time /*now*/) override {}

  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    runtime::Time wake = worker_ ? worker_->Advance(now) : runtime::kNever;
    if (worker_ && question_.number != 0 && !question_.answer) {
      question_.answer = worker_->Answer(question_.text, now);
      question_.due = true;
      // The question may have given it more to do, or something to wait for.
      wake = std::min(wake, worker_->Advance(now));
    }
    if (std::exchange(question_.due, false) && question_.answer) {
      ToAggregator(*question_.answer, question_.number);
    }
    if (now >= coordinator_.NextReport(timing_)) Report(now);

    if (std::exchange(seat_changed_, false)) {
      effects.writes.push_back({name(), runtime::kTeamKey, seat_.SerializeAsString()});
    }
    records_.TakeWrites(name(), effects.writes);
    for (runtime::Outgoing& outgoing : outbox_) effects.sends.push_back(std::move(outgoing));
    outbox_.clear();
    for (runtime::LogLine& line : log_) effects.log.push_back(std::move(line));
    log_.clear();
    effects.fatal.Update(fatal_);
    return std::min(wake, coordinator_.NextReport(timing_));
  }

 private:
  // The aggregator's newest question. The worker answers it once, and the answer is kept in case
  // the question is repeated.
  struct Question {
    uint64_t number = 0;
    std::string text;
    std::optional<std::string> answer;
    // Whether the answer is to be sent.
    bool due = false;
  };

  const problems::TeamConfig& config() const override { return config_; }
  int self() const override { return self_; }
  uint64_t entropy() const override { return entropy_; }
  bool paused() const override { return paused_; }
  bool Knows(int agent) const override { return !addresses_[agent].empty(); }
  int64_t bytes_sent() const override { return counts_.bytes(); }

  size_t Send(int agent, std::string message) override {
    if (!Knows(agent)) return 0;
    runtime::Outgoing outgoing{.address = addresses_[agent]};
    outgoing.envelope.set_from(name());
    outgoing.envelope.set_to(config_.name(agent));
    return PostWork(std::move(outgoing), std::move(message));
  }

  size_t Tell(std::string message) override { return ToAggregator(std::move(message), 0); }

  void Keep(const std::string& key, std::optional<std::string> value) override {
    records_.Keep(key, std::move(value));
  }

  void Refuse(const absl::Status& why) override {
    if (!refusal_.empty()) return;
    refusal_ = std::string(why.message());
    log_.push_back({runtime::Level::kWarning, name(), "cannot take part: " + refusal_});
    coordinator_.ReportSoon();
  }

  // Marks the messages of this epoch, so that those of any other are dropped.
  uint32_t Tag() const { return problems::EpochTag(seat_.team(), seat_.epoch()); }

  void HearPeer(const v1::Envelope& envelope, runtime::Time now) {
    if (!worker_ || envelope.work().tag() != Tag()) return;
    const std::optional<int> agent = config_.Find(envelope.from());
    if (agent && *agent != self_) worker_->Hear(*agent, envelope.work().body(), now);
  }

  void HearAggregator(const v1::Envelope& envelope, runtime::Time now) {
    const v1::Work& work = envelope.work();
    if (!worker_ || envelope.session() != coordinator_session_ || work.tag() != Tag()) return;
    if (work.question() == 0) return worker_->HearAggregator(work.body(), now);
    if (work.question() > question_.number) question_ = {work.question(), work.body()};
    question_.due |= work.question() == question_.number;
  }

  void HearDirective(const v1::Envelope& envelope, runtime::Time now) {
    if (!coordinator_.Receive(envelope, now)) return;
    const v1::Directive& directive = envelope.directive();
    // A restarted coordinator numbers its questions and directories anew.
    if (envelope.session() != coordinator_session_) {
      coordinator_session_ = envelope.session();
      question_ = {};
      directory_version_ = 0;
    }
    if (!directive.refusal().empty()) {
      fatal_ = absl::FailedPreconditionError(
          absl::StrCat("the coordinator refused agent \"", name(), "\": ", directive.refusal()));
    }
    if (!directive.member()) return;
    paused_ = directive.paused();
    const v1::TeamDirective& team = directive.team();
    if (team.has_briefing()) EnterEpoch(team.briefing(), envelope.incarnation(), now);
    if (team.has_directory()) TakeDirectory(team.directory());
    if (team.roll_call()) coordinator_.ReportSoon();
  }

  // Makes a worker for the offered epoch if that is a later one, or if it is the stored one and the
  // process has just started.
  void EnterEpoch(const v1::TeamDirective::Briefing& offered, uint64_t team_id, runtime::Time now) {
    const bool resumes =
        offered.epoch() == seat_.epoch() && team_id == seat_.team() && !configured_;
    if (!resumes && offered.epoch() <= seat_.epoch()) return;
    absl::StatusOr<problems::TeamConfig> config = problems::TeamConfig::From(offered.roster());
    const std::optional<int> self = config.ok() ? config->Find(name()) : std::nullopt;
    if (!self) return;
    worker_.reset();
    config_ = *std::move(config);
    timing_ = config_.timing();
    self_ = *self;
    configured_ = true;
    entropy_ = random_.Bits();
    addresses_.assign(config_.size(), "");
    directory_version_ = 0;
    question_ = {};
    refusal_.clear();
    coordinator_.ReportSoon();

    problems::Memory memory;
    if (resumes) {
      memory.records = records_.records();
    } else {
      memory.earlier = records_.Clear();
      seat_.set_epoch(offered.epoch());
      seat_.set_team(team_id);
      seat_changed_ = true;
    }
    log_.push_back({runtime::Level::kInfo, name(),
                    absl::StrCat(resumes ? "resumes" : "enters", " epoch ", seat_.epoch())});
    auto worker = options_.kind->worker(options_.part, memory, *this, now);
    if (!worker.ok()) return Refuse(worker.status());
    worker_ = *std::move(worker);
  }

  void TakeDirectory(const v1::TeamDirective::Directory& directory) {
    if (!configured_ || directory.epoch() != seat_.epoch() ||
        directory.version() <= directory_version_ || directory.addresses_size() != config_.size()) {
      return;
    }
    directory_version_ = directory.version();
    addresses_.assign(directory.addresses().begin(), directory.addresses().end());
    coordinator_.ReportSoon();
  }

  void Report(runtime::Time now) {
    v1::Envelope envelope = HeaderToCoordinator();
    v1::Report& report = *envelope.mutable_report();
    report.set_address(options_.address);
    report.set_paused(paused_);
    *report.mutable_counts() = counts_;
    v1::TeamReport& state = *report.mutable_team();
    state.set_kind(options_.kind->name);
    state.set_epoch(seat_.epoch());
    state.set_team(seat_.team());
    state.set_briefed(configured_);
    state.set_directory(directory_version_);
    state.set_refusal(refusal_);
    coordinator_.PrepareReport(envelope, now);
    Post({.envelope = std::move(envelope)});
  }

  // `question` is the number of the question that `message` answers, or zero.
  size_t ToAggregator(std::string message, uint64_t question) {
    runtime::Outgoing outgoing;
    outgoing.envelope.set_from(name());
    outgoing.envelope.set_session(session_);
    // Questions are numbered anew in each session.
    if (question != 0) outgoing.envelope.set_to_session(coordinator_session_);
    outgoing.envelope.mutable_work()->set_question(question);
    return PostWork(std::move(outgoing), std::move(message));
  }

  size_t PostWork(runtime::Outgoing outgoing, std::string message) {
    if (message.size() > problems::kMostMessageBytes) {
      Refuse(absl::InvalidArgumentError(
          absl::StrCat("it has a message of ", message.size(), " bytes, and the limit is ",
                       problems::kMostMessageBytes, "; spread the problem over more agents")));
      return 0;
    }
    outgoing.envelope.mutable_work()->set_tag(Tag());
    outgoing.envelope.mutable_work()->set_body(std::move(message));
    return Post(std::move(outgoing));
  }

  // Queues a message, and returns its size in bytes.
  size_t Post(runtime::Outgoing outgoing) {
    const size_t bytes = outgoing.envelope.ByteSizeLong();
    counts_.set_messages(counts_.messages() + 1);
    counts_.set_bytes(counts_.bytes() + static_cast<int64_t>(bytes));
    outbox_.push_back(std::move(outgoing));
    return bytes;
  }

  const TeamAgentOptions options_;
  math::Random random_;
  const uint64_t session_;
  runtime::Timing timing_;
  // What is stored: which epoch the agent is in, and what its worker has kept in that epoch.
  v1::TeamSeatRecord seat_;
  bool seat_changed_ = false;
  problems::EpochRecords records_;

  CoordinatorConnection coordinator_;
  uint64_t coordinator_session_ = 0;
  bool paused_ = false;

  // These are of the present epoch. `addresses_` is by the agents' numbers, and an address is empty
  // until it is known. `refusal_` says why the agent cannot take part.
  bool configured_ = false;
  problems::TeamConfig config_;
  int self_ = 0;
  uint64_t entropy_ = 0;
  std::vector<std::string> addresses_;
  uint64_t directory_version_ = 0;
  Question question_;
  std::string refusal_;

  // The traffic since the process started, and the effects that wait for the next Advance.
  v1::Counts counts_;
  std::vector<runtime::Outgoing> outbox_;
  std::vector<runtime::LogLine> log_;
  absl::Status fatal_;
  // It is last so that it is destroyed first, since it uses the other members.
  std::unique_ptr<problems::Worker> worker_;
};

}  // namespace

std::unique_ptr<runtime::Machine> MakeTeamAgent(TeamAgentOptions options,
                                                const runtime::Records& records) {
  return std::make_unique<TeamAgent>(std::move(options), records);
}

}  // namespace evenkeel::agent
