#include "runtime/machine/host.h"

#include <utility>

#include "gmock/gmock.h"

namespace evenkeel::sim {
namespace {

using testing::ElementsAre;
using EventLog = std::vector<std::string>;

// A machine that logs what it receives. The one called "a" also greets and gives, once.
class Talker final : public runtime::Machine {
 public:
  Talker(std::string name, EventLog& events) : name_(std::move(name)), events_(events) {}

  const std::string& name() const override { return name_; }
  v1::Envelope HeaderToCoordinator() const override { return {}; }
  void Receive(const v1::Envelope& envelope, runtime::Time) override {
    events_.emplace_back(envelope.peer().has_given() ? "b receives" : "b is greeted");
  }
  void Disconnected(const std::string&, uint64_t, runtime::Time) override {}
  runtime::Time Advance(runtime::Time, runtime::Effects& effects) override {
    if (name_ != "a" || std::exchange(done_, true)) return runtime::kNever;
    effects.writes.push_back({name_, "key", "value"});
    effects.setpoints.emplace_back();
    for (const char* to : {"b", "b", "far"}) effects.sends.emplace_back().envelope.set_to(to);
    effects.sends.front().envelope.mutable_peer()->mutable_given();
    return runtime::kNever;
  }

 private:
  std::string name_;
  EventLog& events_;
  bool done_ = false;
};

class HostTest : public testing::Test, public runtime::Store, public runtime::EffectSink {
 public:
  absl::Status Commit(std::span<const runtime::Record>) override {
    events.emplace_back(full ? "commit fails" : "commit");
    return full ? absl::ResourceExhaustedError("full") : absl::OkStatus();
  }
  void Publish(const runtime::Publication&) override { events.emplace_back("publish"); }
  void Send(std::vector<runtime::Outgoing>& sends) override {
    events.push_back(sends[0].envelope.has_trouble() ? "complain"
                                                     : "send " + sends[0].envelope.to());
  }
  void Log(const runtime::LogLine&) override {}

  runtime::Host MakeHost() {
    std::vector<std::unique_ptr<runtime::Machine>> machines;
    for (const char* name : {"a", "b"}) machines.push_back(std::make_unique<Talker>(name, events));
    return {std::move(machines), *this, *this};
  }

  EventLog events;
  bool full = false;
};

TEST_F(HostTest, AnAmountWaitsForTheCommitAndTheSetpointEvenWithinAProcess) {
  MakeHost().Run(runtime::Time(1));
  EXPECT_THAT(events, ElementsAre("b is greeted", "commit", "publish", "b receives", "send far"));
}

TEST_F(HostTest, NothingLeavesUntilACommitSucceeds) {
  runtime::Host host = MakeHost();
  full = true;
  const runtime::Time retry = host.Run(runtime::Time(1));
  host.Run(retry - runtime::Time(1));
  EXPECT_THAT(std::exchange(events, {}), ElementsAre("b is greeted", "commit fails", "complain"));
  full = false;
  host.Run(retry);
  EXPECT_THAT(events, ElementsAre("commit", "publish", "b receives", "send far"));
}

}  // namespace
}  // namespace evenkeel::sim
