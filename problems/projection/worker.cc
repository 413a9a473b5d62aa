// The worker of a projection. It takes the stretches of steps that the aggregator hands out, and
// reports the evidence that certifies a point.

#include <optional>
#include <utility>

#include "problems/projection/projection.h"
#include "problems/projection/projection_input.h"
#include "problems/projection/stretch_runner.h"
#include "problems/team/numbers.h"

namespace evenkeel::problems {
namespace {

math::projection::Point KeptMultiplier(const runtime::Records& records, size_t dimension) {
  v1::ProjectionRecord record;
  const auto kept = records.find(kProjectionKey);
  if (kept == records.end() || !record.ParseFromString(kept->second)) return {};
  if (!AreFinite(record.x(), dimension)) return {};
  return {record.x().begin(), record.x().end()};
}

class ProjectionWorker final : public Worker {
 public:
  ProjectionWorker(math::projection::Member member, std::string set,
                   const runtime::Records& records, WorkerContext& context)
      : member_(std::move(member)),
        set_(std::move(set)),
        context_(context),
        multiplier_(member_, KeptMultiplier(records, member_.dimension())),
        stretch_runner_(multiplier_, context) {}

  void Hear(int agent, const std::string& message, runtime::Time now) override {
    v1::ProjectionStep step;
    if (step.ParseFromString(message)) stretch_runner_.Hear(agent, step, now);
  }

  std::optional<std::string> Answer(const std::string& text, runtime::Time now) override {
    // An open question is asked again after every event, and can be long.
    if (text != asked_) {
      v1::ProjectionQuestion question;
      if (!question.ParseFromString(text)) return std::nullopt;
      math::projection::Point drift(member_.dimension());
      if (AreFinite(question.drift(), drift.size())) {
        drift.assign(question.drift().begin(), question.drift().end());
      }
      if (!question.has_stretch()) return Measure(question.point(), drift).SerializeAsString();
      asked_ = text;
      multiplier_.Recentre(drift, question.stretch().keep_momentum());
      stretch_runner_.Begin(question.stretch(), now);
      stretch_runner_.Advance(now);
    }
    if (!stretch_runner_.over()) return std::nullopt;
    return Report().SerializeAsString();
  }

  runtime::Time Advance(runtime::Time now) override { return stretch_runner_.Advance(now); }

 private:
  v1::ProjectionAnswer Report() {
    v1::ProjectionAnswer answer;
    answer.set_turns(stretch_runner_.turns_taken());
    answer.set_sigma(multiplier_.sigma());
    Put(multiplier_.x(), answer.mutable_x());
    Put(multiplier_.u(), answer.mutable_u());
    v1::ProjectionRecord record;
    *record.mutable_x() = answer.x();
    context_.Keep(kProjectionKey, record.SerializeAsString());
    return answer;
  }

  v1::ProjectionAnswer Measure(const Numbers& point, const math::projection::Point& drift) {
    v1::ProjectionAnswer answer;
    if (!AreFinite(point, member_.dimension())) return answer;
    const math::projection::Measurement evidence = multiplier_.Measure(SpanOf(point), drift);
    Put(multiplier_.x(), answer.mutable_x());
    answer.set_cost(evidence.cost);
    answer.set_dual(evidence.dual);
    answer.set_distance(evidence.distance);
    answer.set_extent(evidence.extent);
    Put(evidence.normal, answer.mutable_normal());
    answer.set_support(evidence.support);
    answer.set_set(set_);
    return answer;
  }

  const math::projection::Member member_;
  const std::string set_;
  WorkerContext& context_;
  math::projection::Multiplier multiplier_;
  StretchRunner stretch_runner_;
  // The serialised question that began the current stretch.
  std::string asked_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeProjectionWorker(const Part& part, const Memory& memory,
                                                             WorkerContext& context,
                                                             runtime::Time /*now*/) {
  absl::StatusOr<math::projection::Member> member = MakeMember(part.agent, context.config().roster);
  if (!member.ok()) return member.status();
  return std::make_unique<ProjectionWorker>(*std::move(member), SetKind(part.agent), memory.records,
                                            context);
}

}  // namespace evenkeel::problems
