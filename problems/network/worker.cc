// The worker of a network. It answers the aggregator's questions, runs the rounds (rounds.h), and
// stores what they need after a restart.

#include <algorithm>
#include <optional>
#include <utility>

#include "problems/network/network.h"
#include "problems/network/network_input.h"
#include "problems/network/rounds.h"
#include "problems/team/numbers.h"

namespace evenkeel::problems {
namespace {

class NetworkWorker final : public Worker {
 public:
  NetworkWorker(const v1::Agent& agent, const runtime::Records& records, WorkerContext& context)
      : agent_(agent), context_(context), flows_(MakeFlows(agent, used_)) {
    const auto record = records.find(kRecordKey);
    if (record != records.end() && !record_.ParseFromString(record->second)) record_.Clear();
    if (!AreFinite(record_.prices(), agent.links_size())) {
      Put(std::vector<double>(agent.links_size()), record_.mutable_prices());
    }
    v1::NetworkPlan plan;
    const auto kept = records.find(kPlanKey);
    if (kept != records.end() && plan.ParseFromString(kept->second)) Start(plan);
  }

  void Hear(int agent, const std::string& message, runtime::Time /*now*/) override {
    v1::NetworkNews news;
    if (rounds_ && news.ParseFromString(message)) rounds_->Hear(agent, news);
  }

  std::optional<std::string> Answer(const std::string& text, runtime::Time /*now*/) override {
    v1::NetworkQuestion question;
    v1::NetworkAnswer answer;
    if (!question.ParseFromString(text)) return std::nullopt;
    switch (question.ask_case()) {
      case v1::NetworkQuestion::ASK_NOT_SET:
        answer = Inventory();
        break;
      case v1::NetworkQuestion::kMeasure:
        Measure(question.measure(), answer);
        break;
      case v1::NetworkQuestion::kStart:
        record_.set_resting(false);
        if (question.start().SerializeAsString() != plan_) Start(question.start());
        Save();
        break;
      case v1::NetworkQuestion::kRest:
        record_.set_resting(true);
        Save();
        break;
      case v1::NetworkQuestion::kPrices:
        if (!rounds_) break;
        Put(rounds_->Prices(), answer.mutable_prices());
        answer.set_rounds(rounds_->steps());
        break;
      case v1::NetworkQuestion::kQuote:
        Quote(question.quote(), answer);
        break;
    }
    return answer.SerializeAsString();
  }

  runtime::Time Advance(runtime::Time now) override {
    if (!rounds_ || record_.resting() || context_.paused()) return runtime::kNever;
    const runtime::Time wake = rounds_->Advance(now);
    if (now >= save_at_ && rounds_->phase() != record_.phase()) {
      Save();
      save_at_ = now + context_.config().timing().heartbeat;
    }
    return wake;
  }

 private:
  static constexpr char kRecordKey[] = "prices";
  static constexpr char kPlanKey[] = "plan";

  // The links that this agent owns and uses, and the names of its flows.
  v1::NetworkAnswer Inventory() const {
    v1::NetworkAnswer answer;
    for (const v1::Link& link : agent_.links()) {
      answer.add_owned(link.name());
      answer.add_capacities(link.capacity());
    }
    answer.mutable_used()->Add(used_.begin(), used_.end());
    for (const math::network::Flow& flow : flows_) {
      answer.add_flows(flow.name);
      answer.set_longest_route(std::max<int>(answer.longest_route(), std::ssize(flow.route)));
    }
    return answer;
  }

  math::network::Flows Confined(const v1::NetworkQuestion::Confinement& confinement) const {
    math::network::Flows flows(flows_, used_.size());
    for (const v1::Vector& headroom : confinement.headroom()) {
      if (headroom.values_size() == used_.size()) flows.Confine(SpanOf(headroom.values()));
    }
    return flows;
  }

  void Measure(const v1::NetworkQuestion::Confinement& confinement,
               v1::NetworkAnswer& answer) const {
    const math::network::Extent extent = Confined(confinement).Measure();
    Put(extent.least, answer.mutable_least());
    Put(extent.refuge, answer.mutable_refuge());
    answer.set_unlimited(extent.unlimited);
    answer.set_starved(extent.starved);
  }

  void Quote(const v1::NetworkQuestion::Quote& quote, v1::NetworkAnswer& answer) const {
    if (!rounds_ || !AreFinite(quote.prices(), used_.size())) return;
    if (!quote.shares().empty() && !AreFinite(quote.shares(), used_.size())) return;
    const math::network::Tally tally =
        rounds_->flows().Quote(SpanOf(quote.prices()), SpanOf(quote.shares()));
    Put(tally.load, answer.mutable_load());
    Put(tally.magnitude, answer.mutable_magnitude());
    Put(tally.rates, answer.mutable_rates());
    answer.set_cost(tally.cost);
    answer.set_dual(tally.dual);
    answer.set_least_bill(tally.least_bill);
  }

  // Whether all indices in a peer's entry are in range. A plan comes over the wire.
  bool Fits(const v1::NetworkPlan::Peer& peer) const {
    const auto below = [](const auto& indices, size_t size) {
      return std::all_of(indices.begin(), indices.end(), [&](int i) { return i >= 0 && i < size; });
    };
    return peer.agent() >= 0 && peer.agent() < context_.config().size() &&
           below(peer.owned(), agent_.links_size()) && below(peer.used(), used_.size());
  }

  void Start(const v1::NetworkPlan& plan) {
    if (!std::ranges::all_of(plan.peers(), [&](const auto& peer) { return Fits(peer); })) return;
    plan_ = plan.SerializeAsString();
    std::vector<double> capacities(agent_.links_size());
    std::ranges::transform(agent_.links(), capacities.begin(), &v1::Link::capacity);
    record_.set_start(record_.start() + 1);
    rounds_.emplace(plan, Confined(plan.confinement()), std::move(capacities), record_, context_);
    context_.Keep(kPlanKey, plan_);
    Save();
  }

  void Save() {
    if (rounds_) {
      Put(rounds_->Prices(), record_.mutable_prices());
      record_.set_phase(rounds_->phase());
    }
    context_.Keep(kRecordKey, record_.SerializeAsString());
  }

  const v1::Agent& agent_;
  WorkerContext& context_;
  // The names of the links that `flows_` use.
  std::vector<std::string> used_;
  const std::vector<math::network::Flow> flows_;
  v1::NetworkRecord record_;
  // The serialised plan and its rounds. Both are empty until the aggregator has sent a plan.
  std::string plan_;
  std::optional<NetworkRounds> rounds_;
  runtime::Time save_at_ = runtime::kLongAgo;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeNetworkWorker(const Part& part, const Memory& memory,
                                                          WorkerContext& context,
                                                          runtime::Time /*now*/) {
  return std::make_unique<NetworkWorker>(part.agent, memory.records, context);
}

}  // namespace evenkeel::problems
