// The coordinator's part in a projection. The agents step in *stretches*. For each stretch the
// coordinator draws the groups and tells each agent its turns, and afterwards it checks the point
// that they have come to.

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/projection.pb.h"
#include "problems/projection/projection.h"
#include "problems/projection/projection_input.h"
#include "problems/team/numbers.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/design/design.h"
#include "solver/projection/solve.h"

namespace evenkeel::problems {
namespace {

using Stretches = std::vector<v1::ProjectionQuestion::Stretch>;

// Gives each agent one turn, in a tree of shortest paths from the first agent.
void PlaceInTree(const math::Graph& graph, Stretches& stretches) {
  std::vector<int> order = {0};
  stretches[0].add_turns();
  for (size_t next = 0; next < order.size(); ++next) {
    const int parent = order[next];
    for (int index = 0; index < graph.Degree(parent); ++index) {
      const int child = graph.Neighbour(parent, index);
      if (!stretches[child].turns().empty()) continue;
      stretches[child].add_turns()->set_parent(parent);
      stretches[parent].mutable_turns(0)->add_children(child);
      order.push_back(child);
    }
  }
}

// Gives each agent of the path a turn in `step`. The root is in the middle, which halves the time
// that a step takes.
void PlaceOnPath(std::span<const int> path, int64_t step, Stretches& stretches) {
  const size_t root = path.size() / 2;
  for (size_t k = 0; k < path.size(); ++k) {
    v1::ProjectionQuestion::Turn& turn = *stretches[path[k]].add_turns();
    turn.set_step(step);
    if (k != root) turn.set_parent(path[k < root ? k + 1 : k - 1]);
    if (k <= root && k > 0) turn.add_children(path[k - 1]);
    if (k >= root && k + 1 < path.size()) turn.add_children(path[k + 1]);
  }
}

class ProjectionAggregator final : public Aggregator {
 public:
  ProjectionAggregator(const runtime::Records& records, AggregatorContext& context)
      : context_(context),
        roster_(context.config().roster),
        agents_(context.config().size()),
        drawn_(roster_.method() == "rcd" && agents_ > 1),
        group_(drawn_ ? roster_.tau() : agents_),
        certifier_(
            roster_.tolerance(), agents_, group_,
            roster_.has_max_steps() ? roster_.max_steps() : std::numeric_limits<int64_t>::max()) {
    const auto kept = records.find(kProjectionKey);
    if (kept != records.end() && !record_.ParseFromString(kept->second)) record_.Clear();
    random_ = math::Random(math::Random(roster_.seed()).Bits() + record_.stretch());
    AskToStep(0);
  }

  void Gathered(const std::vector<std::string>& texts, runtime::Time /*now*/) override {
    Answers answers(texts.size());
    for (size_t agent = 0; agent < texts.size(); ++agent) {
      if (!answers[agent].ParseFromString(texts[agent])) answers[agent].Clear();
    }
    const absl::Status status = std::exchange(stage_, Stage::kIdle) == Stage::kStepping
                                    ? TakeReports(answers)
                                    : TakeEvidence(answers);
    if (status.ok()) return;
    stage_ = Stage::kEnded;
    context_.Refuse(status);
  }

  runtime::Time Advance(runtime::Time /*now*/) override {
    if (stage_ != Stage::kIdle || context_.paused()) return runtime::kNever;
    const int64_t stretch = certifier_.Stretch();
    AskToStep(roster_.has_max_steps() ? std::min(stretch, roster_.max_steps() - record_.steps())
                                      : stretch);
    return runtime::kNever;
  }

  bool Quiet() const override { return stage_ == Stage::kIdle || stage_ == Stage::kEnded; }

 private:
  using Answers = std::vector<v1::ProjectionAnswer>;
  enum class Stage { kStepping, kMeasuring, kIdle, kEnded };

  void AskToStep(int64_t steps) {
    Stretches stretches(agents_);
    if (steps > 0 && !drawn_) PlaceInTree(context_.config().graph, stretches);
    for (int64_t step = 0; drawn_ && step < steps; ++step) {
      PlaceOnPath(sampler_->Draw(random_), step, stretches);
    }
    record_.set_stretch(record_.stretch() + 1);
    context_.Keep(kProjectionKey, record_.SerializeAsString());
    std::vector<std::string> questions(agents_);
    for (int agent = 0; agent < agents_; ++agent) {
      v1::ProjectionQuestion question;
      v1::ProjectionQuestion::Stretch& stretch = *question.mutable_stretch();
      stretch.Swap(&stretches[agent]);
      stretch.set_number(record_.stretch());
      stretch.set_rounds(drawn_ ? 0 : steps);
      stretch.set_keep_momentum(whole_);
      Put(drift_, question.mutable_drift());
      questions[agent] = question.SerializeAsString();
    }
    turns_due_ = steps * group_;
    stage_ = Stage::kStepping;
    context_.AskEach(std::move(questions));
  }

  absl::Status Malformed(int agent, const std::string& why) const {
    return absl::InvalidArgumentError(
        absl::StrCat(AgentLabel(context_.config().name(agent)), ": ", why));
  }

  absl::Status TakeReports(const Answers& answers) {
    const int dimension = answers[0].x_size();
    math::projection::Census census(dimension);
    int64_t turns = 0;
    for (int agent = 0; agent < agents_; ++agent) {
      const v1::ProjectionAnswer& own = answers[agent];
      if (own.x_size() != dimension) {
        return Malformed(
            agent, absl::StrCat("has ", own.x_size(), " coordinates, but the first agent ", "has ",
                                dimension));
      }
      if (dimension == 0 || !AreFinite(own.x(), dimension) || !AreFinite(own.u(), dimension) ||
          !std::isnormal(own.sigma()) || own.sigma() < 0) {
        return Malformed(agent, "its report is malformed");
      }
      census.Add(own.sigma(), SpanOf(own.x()), SpanOf(own.u()));
      turns += std::clamp<int64_t>(own.turns(), 0, turns_due_);
    }
    if (drawn_ && !sampler_) EK_RETURN_IF_ERROR(Design(answers));
    whole_ = turns == turns_due_ && turns > 0;
    record_.set_steps(record_.steps() + std::min(turns, turns_due_) / group_);
    reports_ = answers;
    point_ = census.Meeting();
    drift_ = census.Drift();
    v1::ProjectionQuestion question;
    Put(point_, question.mutable_point());
    Put(drift_, question.mutable_drift());
    stage_ = Stage::kMeasuring;
    context_.Ask(question.SerializeAsString());
    return absl::OkStatus();
  }

  absl::Status Design(const Answers& answers) {
    std::vector<math::design::Constants> constants(agents_);
    std::ranges::transform(answers, constants.begin(), [](const auto& own) {
      return math::projection::ConstantsFor(own.sigma());
    });
    EK_ASSIGN_OR_RETURN(const math::design::Rule rule,
                        math::design::Rule::Parse(roster_.probabilities()));
    EK_ASSIGN_OR_RETURN(
        sampler_, math::design::MakeSampler(context_.config().graph, group_, rule, constants));
    return absl::OkStatus();
  }

  absl::Status TakeEvidence(const Answers& answers) {
    std::vector<math::projection::Measurement> evidence;
    std::vector<std::string> sets;
    for (int agent = 0; agent < agents_; ++agent) {
      const v1::ProjectionAnswer& own = answers[agent];
      if (!AreFinite(own.normal(), point_.size()) ||
          !std::isfinite(own.cost() + own.dual() + own.distance() + own.support())) {
        return Malformed(agent, "its testimony is malformed");
      }
      // The bound holds only for the multipliers that the drift was taken from.
      if (!std::ranges::equal(own.x(), reports_[agent].x())) {
        drift_.clear();
        whole_ = false;
        AskToStep(0);
        return absl::OkStatus();
      }
      evidence.push_back({own.cost(), own.dual(), own.distance(), own.extent(),
                          math::projection::Point(own.normal().begin(), own.normal().end()),
                          own.support()});
      sets.push_back(own.set());
    }
    certifier_.Check(point_, evidence, record_.steps());
    if (certifier_.widened() && drawn_) {
      drawn_ = whole_ = false;
      group_ = agents_;
    }
    const math::projection::Answer& answer = certifier_.answer();
    if (answer.outcome) stage_ = Stage::kEnded;
    context_.Announce(ProjectionResult(answer, roster_, sets));
    return absl::OkStatus();
  }

  AggregatorContext& context_;
  const v1::Scenario& roster_;
  const int agents_;
  // Whether groups are drawn, and how many agents each step takes.
  bool drawn_;
  int group_;
  math::projection::Certifier certifier_;
  std::optional<math::GroupSampler> sampler_;
  math::Random random_{0};
  v1::ProjectionRecord record_;
  Stage stage_ = Stage::kStepping;
  // About the last stretch: how many turns it had, whether all were taken, and where it led.
  int64_t turns_due_ = 0;
  bool whole_ = false;
  Answers reports_;
  math::projection::Point point_;
  math::projection::Point drift_;
};

}  // namespace

std::unique_ptr<Aggregator> MakeProjectionAggregator(const runtime::Records& records,
                                                     AggregatorContext& context,
                                                     runtime::Time /*now*/) {
  return std::make_unique<ProjectionAggregator>(records, context);
}

}  // namespace evenkeel::problems
