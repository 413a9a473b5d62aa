#include "tests/protocol/cluster.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "formats/document/message_reader.h"
#include "google/protobuf/text_format.h"
#include "gtest/gtest.h"
#include "problems/read_input.h"
#include "solver/base/check.h"

namespace evenkeel::sim {
namespace {

class TappedMachine final : public runtime::Machine {
 public:
  TappedMachine(std::unique_ptr<runtime::Machine> machine, Tap tap)
      : machine_(std::move(machine)), tap_(std::move(tap)) {}

  const std::string& name() const override { return machine_->name(); }
  v1::Envelope HeaderToCoordinator() const override { return machine_->HeaderToCoordinator(); }
  void Receive(const v1::Envelope& envelope, runtime::Time now) override {
    v1::Envelope changed = envelope;
    if (tap_.inbound) tap_.inbound(changed);
    machine_->Receive(changed, now);
  }
  void Disconnected(const std::string& from, uint64_t session, runtime::Time now) override {
    machine_->Disconnected(from, session, now);
  }
  runtime::Time Advance(runtime::Time now, runtime::Effects& effects) override {
    runtime::Effects own;
    const runtime::Time wake = machine_->Advance(now, own);
    if (tap_.outbound) tap_.outbound(own, now);
    std::ranges::move(own.writes, std::back_inserter(effects.writes));
    std::ranges::move(own.setpoints, std::back_inserter(effects.setpoints));
    std::ranges::move(own.sends, std::back_inserter(effects.sends));
    effects.fatal.Update(own.fatal);
    return wake;
  }

 private:
  std::unique_ptr<runtime::Machine> machine_;
  Tap tap_;
};

}  // namespace

problems::Input InputOf(const std::string& yaml) {
  absl::StatusOr<problems::Input> input =
      problems::ParseScenario(yaml, "test", problems::Reading::kCluster);
  EXPECT_TRUE(input.ok()) << input.status();
  return std::move(input).value();
}

v1::FaultPlan PlanOf(const std::string& text) {
  v1::FaultPlan plan;
  EK_CHECK(google::protobuf::TextFormat::ParseFromString(text, &plan));
  return plan;
}

TestCluster::TestCluster(const std::string& yaml, const std::string& plan, AgentFactory make_agent)
    : input_(InputOf(yaml)), plan_(PlanOf(plan)) {
  EXPECT_EQ(faults::CheckPlan(plan_, input_.problem.names), absl::OkStatus());
  WorldOptions options = OptionsFor(plan_, input_.problem.names, /*share=*/false);
  options.make_agent = std::move(make_agent);
  options.trace = [this](const std::string& line) { trace_.push_back(line); };
  world_.emplace(input_, results_, std::move(options));
  saboteur_.emplace(*world_, plan_);
}

TestCluster::~TestCluster() {
  EXPECT_EQ(world_->checker().verdict().ok(), !expect_broken) << world_->checker().verdict();
}

void TestCluster::RunTo(double seconds) {
  world_->RunFor(runtime::FromSeconds(seconds) - world_->now());
}

void TestCluster::Restart(const std::string& name) {
  world_->checker().FaultsBegan();
  world_->Kill(world_->NodeOf(name));
  world_->Start(world_->NodeOf(name));
}

void TestCluster::LowerTotal(double total) {
  input_.problem.total = world_->roster().problem.total = {total};
  world_->checker().Lowered();
  Restart(runtime::kCoordinator);
}

absl::StatusOr<v1::UpdateResponse> TestCluster::Set(const std::string& yaml, bool direct) {
  v1::UpdateRequest request;
  EXPECT_EQ(
      formats::FillMessage(formats::ParseDocument(yaml, "test").value().root(), "test", request),
      absl::OkStatus());
  std::optional<absl::StatusOr<v1::UpdateResponse>> answer;
  world_->Update(request, direct, [&](const auto& given) { answer = given; });
  while (!answer && world_->checker().verdict().ok()) world_->RunFor(std::chrono::milliseconds(1));
  return answer.value_or(world_->checker().verdict());
}

v1::MemberStatus TestCluster::MemberNamed(const std::string& name) {
  const v1::ClusterStatus status = Status();
  const auto found = std::ranges::find(status.members(), name, &v1::MemberStatus::name);
  return found == status.members().end() ? v1::MemberStatus() : *found;
}

std::vector<double> TestCluster::Setpoints() {
  std::vector<double> values;
  for (const std::string& name : input_.problem.names) {
    const v1::Setpoint& setpoint = world_->checker().setpoints().Last(name);
    values.push_back(setpoint.x().empty() ? -1 : setpoint.x(0));
  }
  return values;
}

int TestCluster::Seen(const std::string& text) const {
  return static_cast<int>(std::ranges::count_if(
      trace_, [&](const std::string& line) { return line.find(text) != std::string::npos; }));
}

std::unique_ptr<runtime::Machine> Tapped(std::unique_ptr<runtime::Machine> machine, Tap tap) {
  return std::make_unique<TappedMachine>(std::move(machine), std::move(tap));
}

}  // namespace evenkeel::sim
