// The coordinator's part in a network. It introduces the agents that share links to each other, and
// then checks their prices at growing intervals. It stores nothing: after a restart it asks again.

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "problems/network/link_directory.h"
#include "problems/network/network.h"
#include "problems/network/network_input.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::problems {
namespace {

class NetworkAggregator final : public Aggregator {
 public:
  explicit NetworkAggregator(AggregatorContext& context)
      : context_(context), options_(MakeNetworkOptions(context.config().roster)) {
    Ask(&NetworkAggregator::TakeInventories, [](int, v1::NetworkQuestion&) {});
  }

  void Gathered(const std::vector<std::string>& texts, runtime::Time now) override {
    const Handler handler = std::exchange(handler_, nullptr);
    if (handler == nullptr) return;
    Answers answers(texts.size());
    for (size_t agent = 0; agent < texts.size(); ++agent) {
      if (!answers[agent].ParseFromString(texts[agent])) answers[agent].Clear();
    }
    const absl::Status status = (this->*handler)(answers);
    if (!status.ok()) {
      ended_ = true;
      context_.Refuse(status);
    } else if (handler_ == nullptr) {
      check_at_ = now + interval_;
      interval_ = std::min(interval_ * 5 / 4, context_.config().timing().tick);
    }
  }

  runtime::Time Advance(runtime::Time now) override {
    if (!context_.paused()) quiet_ = false;
    if (ended_ || quiet_ || handler_ != nullptr) return runtime::kNever;
    if (now < check_at_ && !context_.paused()) return check_at_;
    check_under_pause_ = context_.paused();
    Ask(&NetworkAggregator::TakePrices,
        [](int, v1::NetworkQuestion& ask) { ask.set_prices(true); });
    return runtime::kNever;
  }

  bool Quiet() const override { return ended_ || quiet_; }

 private:
  using Answers = std::vector<v1::NetworkAnswer>;
  using Handler = absl::Status (NetworkAggregator::*)(const Answers&);

  void Ask(Handler handler, const std::function<void(int, v1::NetworkQuestion&)>& fill) {
    std::vector<std::string> questions(context_.config().size());
    for (int agent = 0; agent < questions.size(); ++agent) {
      v1::NetworkQuestion question;
      fill(agent, question);
      questions[agent] = question.SerializeAsString();
    }
    handler_ = handler;
    context_.AskEach(std::move(questions));
  }

  absl::Status Malformed(int agent) const {
    return absl::InvalidArgumentError(AgentLabel(context_.config().name(agent)) +
                                      ": its answer does not fit its links and flows");
  }

  absl::Status TakeInventories(const Answers& answers) {
    EK_ASSIGN_OR_RETURN(directory_, LinkDirectory::From(context_.config(), answers));
    plans_ = directory_.Plans();
    certifier_.emplace(directory_.links, directory_.capacities, options_.tolerance,
                       options_.max_steps);
    AskToMeasure();
    return absl::OkStatus();
  }

  void AskToMeasure() {
    Ask(&NetworkAggregator::TakeExtents, [&](int agent, v1::NetworkQuestion& ask) {
      *ask.mutable_measure() = plans_[agent].confinement();
    });
  }

  absl::Status TakeExtents(const Answers& answers) {
    math::network::Extent extent;
    for (int agent = 0; agent < answers.size(); ++agent) {
      const v1::NetworkAnswer& own = answers[agent];
      const size_t used = directory_.used[agent].size();
      if (own.least_size() != used || !AreFinite(own.refuge(), used)) return Malformed(agent);
      directory_.Add(agent, own.least(), extent.least);
      directory_.Add(agent, own.refuge(), extent.refuge);
      if (!own.unlimited().empty()) extent.unlimited = own.unlimited();
      if (!own.starved().empty()) extent.starved = own.starved();
    }
    EK_ASSIGN_OR_RETURN(const auto headroom, certifier_->Confine(extent));
    if (headroom) {
      for (int agent = 0; agent < plans_.size(); ++agent) {
        v1::Vector& own = *plans_[agent].mutable_confinement()->add_headroom();
        directory_.Pick(agent, *headroom, own.mutable_values());
      }
      AskToMeasure();
    } else if (certifier_->answer().outcome) {
      Announce(certifier_->answer());
    } else {
      Ask(&NetworkAggregator::TakeNothing,
          [&](int agent, v1::NetworkQuestion& ask) { *ask.mutable_start() = plans_[agent]; });
    }
    return absl::OkStatus();
  }

  absl::Status TakeNothing(const Answers& /*answers*/) {
    plans_.clear();
    return absl::OkStatus();
  }

  absl::Status TakePrices(const Answers& answers) {
    std::vector<double> prices;
    int64_t steps = options_.max_steps;
    for (int agent = 0; agent < answers.size(); ++agent) {
      const v1::NetworkAnswer& own = answers[agent];
      const int owned = directory_.first_link[agent + 1] - directory_.first_link[agent];
      if (!AreFinite(own.prices(), owned) || own.rounds() < 0) return Malformed(agent);
      for (const double price : own.prices()) prices.push_back(std::max(price, 0.0));
      steps = std::min(steps, own.rounds());
    }
    const int64_t pass = options_.method ? std::ssize(prices) / options_.tau + 1 : 1;
    certifier_->Begin(std::move(prices), steps, pass);
    AskToQuote();
    return absl::OkStatus();
  }

  void AskToQuote() {
    Ask(&NetworkAggregator::TakeQuotes, [&](int agent, v1::NetworkQuestion& ask) {
      directory_.Pick(agent, certifier_->prices(), ask.mutable_quote()->mutable_prices());
      directory_.Pick(agent, certifier_->shares(), ask.mutable_quote()->mutable_shares());
    });
  }

  absl::Status TakeQuotes(const Answers& answers) {
    math::network::Tally tally;
    for (int agent = 0; agent < answers.size(); ++agent) {
      const v1::NetworkAnswer& own = answers[agent];
      const size_t used = directory_.used[agent].size();
      if (!AreFinite(own.load(), used) || !AreFinite(own.magnitude(), used) ||
          !AreFinite(own.rates(),
                     directory_.first_flow[agent + 1] - directory_.first_flow[agent]) ||
          !std::isfinite(own.cost() + own.dual())) {
        return Malformed(agent);
      }
      directory_.Add(agent, own.load(), tally.load);
      directory_.Add(agent, own.magnitude(), tally.magnitude);
      tally.rates.insert(tally.rates.end(), own.rates().begin(), own.rates().end());
      tally.cost += own.cost();
      tally.dual += own.dual();
      tally.least_bill += own.least_bill();
    }
    if (!certifier_->Take(std::move(tally))) {
      AskToQuote();
      return absl::OkStatus();
    }
    quiet_ = check_under_pause_;
    Announce(certifier_->answer());
    return absl::OkStatus();
  }

  void Announce(const math::network::Answer& answer) {
    context_.Announce(
        NetworkResult(answer, directory_.links, directory_.capacities, directory_.flows));
    if (!answer.outcome) return;
    ended_ = true;
    Ask(nullptr, [](int, v1::NetworkQuestion& ask) { ask.set_rest(true); });
  }

  AggregatorContext& context_;
  const math::BlockOptions options_;
  // The function that takes the answers to the open question. It is null if no question is open.
  Handler handler_ = nullptr;
  LinkDirectory directory_;
  std::vector<v1::NetworkPlan> plans_;
  std::optional<math::network::Certifier> certifier_;
  runtime::Duration interval_ = std::chrono::milliseconds(4);
  runtime::Time check_at_ = runtime::kLongAgo;
  // Whether the present check began under a pause, and whether such a check has ended.
  bool check_under_pause_ = false;
  bool quiet_ = false;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Aggregator> MakeNetworkAggregator(const runtime::Records& /*records*/,
                                                  AggregatorContext& context,
                                                  runtime::Time /*now*/) {
  return std::make_unique<NetworkAggregator>(context);
}

}  // namespace evenkeel::problems
