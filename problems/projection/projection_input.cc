#include "problems/projection/projection_input.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "problems/outcome.h"
#include "problems/settings.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/design/rule.h"
#include "solver/devices/model.h"

namespace evenkeel::problems {
namespace {

using math::projection::Point;

// Squares of numbers up to this can be summed and multiplied by a third without overflow.
constexpr double kLargestCoordinate = 1e60;

int LongestVector(const v1::Agent& agent) {
  const v1::QuadraticForm& cost = agent.cost();
  int longest = std::max(cost.matrix_size(), 1);
  for (const v1::Vector* vector :
       {&agent.halfspace().normal(), &agent.hyperplane().normal(), &agent.ball().center(),
        &agent.box().lower(), &agent.box().upper(), &cost.quadratic(), &cost.center(),
        &cost.linear()}) {
    longest = std::max(longest, vector->values_size());
  }
  return longest;
}

absl::Status CheckCoordinate(const char* field, double value) {
  return CheckRanges({{field, true, value, -kLargestCoordinate, kLargestCoordinate}});
}

// A single number stands for all coordinates. `absent` fills a vector that is left out, and is the
// one infinity that a vector may hold.
absl::StatusOr<Point> ReadVector(const v1::Vector& vector, int dimension, const char* field,
                                 double absent = 0) {
  const auto& values = vector.values();
  if (values.size() > 1 && values.size() != dimension) {
    return FieldError(field, absl::StrCat("has ", values.size(), " numbers, but the points have ",
                                          dimension, " coordinates"));
  }
  for (const double value : values) {
    if (value != absent) EK_RETURN_IF_ERROR(CheckCoordinate(field, value));
  }
  if (values.size() == dimension) return Point(values.begin(), values.end());
  return Point(dimension, values.empty() ? absent : values[0]);
}

absl::StatusOr<math::projection::Set> ReadPlane(const v1::Plane& written, bool exact,
                                                int dimension) {
  EK_ASSIGN_OR_RETURN(Point normal, ReadVector(written.normal(), dimension, "normal"));
  EK_RETURN_IF_ERROR(CheckCoordinate("offset", written.offset()));
  const double length = math::projection::Length(normal);
  if (length < 1 / kLargestCoordinate) return FieldError("normal", "must be given, and not be 0");
  for (double& value : normal) value /= length;
  return math::projection::Plane{std::move(normal), written.offset() / length, exact};
}

absl::StatusOr<math::projection::Set> ReadSet(const v1::Agent& agent, int dimension) {
  if (agent.has_halfspace()) return ReadPlane(agent.halfspace(), false, dimension);
  if (agent.has_hyperplane()) return ReadPlane(agent.hyperplane(), true, dimension);
  if (agent.has_ball()) {
    const v1::Ball& ball = agent.ball();
    if (!ball.has_radius()) return FieldError("radius", "is missing");
    EK_RETURN_IF_ERROR(CheckRanges({{"radius", true, ball.radius(), 0, kLargestCoordinate}}));
    EK_ASSIGN_OR_RETURN(Point center, ReadVector(ball.center(), dimension, "center"));
    return math::projection::Ball{std::move(center), ball.radius()};
  }
  math::projection::Box box;
  EK_ASSIGN_OR_RETURN(box.lower,
                      ReadVector(agent.box().lower(), dimension, "lower", -math::kInfinity));
  EK_ASSIGN_OR_RETURN(box.upper,
                      ReadVector(agent.box().upper(), dimension, "upper", math::kInfinity));
  for (int k = 0; k < dimension; ++k) {
    if (box.lower[k] <= box.upper[k]) continue;
    return FieldError("lower",
                      absl::StrCat("is ", NumberText(box.lower[k]), " in coordinate ", k + 1,
                                   ", but must not be above upper, ", NumberText(box.upper[k])));
  }
  return box;
}

absl::StatusOr<Point> ReadMatrix(const v1::QuadraticForm& cost, int dimension) {
  if (cost.matrix().empty()) return ReadVector(cost.quadratic(), dimension, "quadratic");
  if (cost.has_quadratic()) return FieldError("matrix", "cannot stand beside quadratic");
  const auto full = [&](const v1::Vector& row) { return row.values_size() == dimension; };
  if (cost.matrix_size() != dimension || !std::ranges::all_of(cost.matrix(), full)) {
    return FieldError("matrix",
                      absl::StrCat("must have ", dimension, " rows of ", dimension, " numbers"));
  }
  Point matrix;
  for (int i = 0; i < dimension; ++i) {
    for (int j = 0; j < dimension; ++j) {
      const double value = cost.matrix(i).values(j);
      const double mirrored = cost.matrix(j).values(i);
      EK_RETURN_IF_ERROR(CheckCoordinate("matrix", value));
      if (std::abs(value - mirrored) > 1e-9 * std::abs(value + mirrored)) {
        return FieldError(
            "matrix", absl::StrCat("must be symmetric, but row ", i + 1, " has ", NumberText(value),
                                   " where column ", i + 1, " has ", NumberText(mirrored)));
      }
      matrix.push_back((value + mirrored) / 2);
    }
  }
  return matrix;
}

absl::StatusOr<math::projection::Form> ReadForm(const v1::QuadraticForm& cost, int dimension) {
  math::projection::Form form{.constant = cost.constant()};
  EK_RETURN_IF_ERROR(CheckCoordinate("constant", form.constant));
  EK_ASSIGN_OR_RETURN(form.matrix, ReadMatrix(cost, dimension));
  EK_ASSIGN_OR_RETURN(form.center, ReadVector(cost.center(), dimension, "center"));
  EK_ASSIGN_OR_RETURN(form.linear, ReadVector(cost.linear(), dimension, "linear"));
  return form;
}

// `pull` is this agent's share of the squared distance from `target`. It is 0 if the scenario has
// no point.
absl::StatusOr<math::projection::Member> ReadMember(const v1::Agent& agent, int dimension,
                                                    Point target, double pull) {
  if (pull == 0 && !agent.has_cost()) {
    return FieldError("cost", "is missing; give every agent one, or the scenario a point");
  }
  absl::StatusOr<math::projection::Set> set = ReadSet(agent, dimension);
  if (!set.ok()) return UnderField(SetKind(agent), set.status());
  absl::StatusOr<math::projection::Form> form = ReadForm(agent.cost(), dimension);
  if (!form.ok()) return UnderField("cost", form.status());
  form->pull = pull;
  form->target = std::move(target);
  absl::StatusOr<math::projection::Member> member =
      math::projection::Member::Make(*std::move(set), *form);
  if (!member.ok()) return FieldError("cost", std::string(member.status().message()));
  return member;
}

absl::Status CompleteProjectionMethod(Input& input) {
  v1::Scenario& scenario = input.scenario;
  EK_RETURN_IF_ERROR(CheckChoice("method", scenario.method(), {"auto", "rcd"}));
  if (scenario.method() == "auto") {
    if (scenario.has_tau() || !scenario.probabilities().empty()) {
      input.notes.emplace_back("tau and probabilities apply to rcd; auto steps with all agents.");
    }
    return absl::OkStatus();
  }
  if (!scenario.has_tau()) scenario.set_tau(2);
  if (scenario.probabilities().empty()) scenario.set_probabilities("uniform");
  const absl::Status rule = math::design::Rule::Parse(scenario.probabilities()).status();
  if (!rule.ok()) return FieldError("probabilities", std::string(rule.message()));
  return CheckRanges({{"tau", true, static_cast<double>(scenario.tau()), 2, math::kInfinity}});
}

}  // namespace

absl::Status CompleteProjection(const ReadContext& context, Input& input) {
  v1::Scenario& scenario = input.scenario;
  EK_RETURN_IF_ERROR(CompleteProjectionMethod(input));
  if (scenario.agents().empty()) return FieldError("agents", "there are none; give at least one");
  for (const double value : scenario.point()) EK_RETURN_IF_ERROR(CheckCoordinate("point", value));
  if (context.reading == Reading::kRoster) return absl::OkStatus();
  int dimension = scenario.point_size();
  for (const v1::Agent& agent : scenario.agents()) {
    if (scenario.point().empty() && dimension <= 1) dimension = LongestVector(agent);
  }
  // An agent's own file may leave the point to the coordinator's.
  const bool pulled = !scenario.point().empty() || context.reading == Reading::kDevices;
  for (int i = 0; i < scenario.agents_size(); ++i) {
    v1::Agent& agent = *scenario.mutable_agents(i);
    const absl::Status status =
        ReadMember(agent, dimension, Point(dimension), pulled ? 1.0 / scenario.agents_size() : 0)
            .status();
    if (!status.ok()) return context.PlacedIn("agents", i, AgentLabel(agent.name()), status);
    if (!scenario.point().empty() || !agent.has_cost() || dimension == 1) continue;
    auto& center = *agent.mutable_cost()->mutable_center()->mutable_values();
    center.Resize(dimension, center.empty() ? 0 : double{center[0]});
  }
  return absl::OkStatus();
}

absl::StatusOr<math::projection::Member> MakeMember(const v1::Agent& agent,
                                                    const v1::Scenario& scenario) {
  if (scenario.point().empty()) return ReadMember(agent, LongestVector(agent), {}, 0);
  return ReadMember(agent, scenario.point_size(),
                    {scenario.point().begin(), scenario.point().end()},
                    1.0 / scenario.agents_size());
}

std::vector<math::projection::Member> MakeMembers(const v1::Scenario& scenario) {
  std::vector<math::projection::Member> members;
  members.reserve(scenario.agents_size());
  for (const v1::Agent& agent : scenario.agents()) {
    members.push_back(MakeMember(agent, scenario).value());
  }
  return members;
}

std::string SetKind(const v1::Agent& agent) {
  const auto* field = v1::Agent::GetDescriptor()->FindFieldByNumber(agent.set_case());
  return field != nullptr ? std::string(field->name()) : "";
}

v1::Result ProjectionResult(const math::projection::Answer& answer, const v1::Scenario& scenario,
                            std::span<const std::string> sets) {
  v1::Result result;
  SetStatus(answer, result);
  result.mutable_counts()->set_steps(answer.steps);
  result.mutable_point()->Add(answer.point.begin(), answer.point.end());
  result.set_objective(answer.objective);
  result.set_distance(std::ranges::max(answer.distances));
  if (answer.widened_at) {
    result.add_notes(absl::StrCat("rcd had stalled, so from step ", *answer.widened_at,
                                  " on the steps were those of auto."));
  }
  if (answer.bound) {
    result.set_bound(*answer.bound);
    result.set_gap(math::RelativeGap(answer.objective, *answer.bound));
  }
  for (int i = 0; i < sets.size() && answer.outcome == math::Outcome::kShortfall; ++i) {
    // The point is only near the compromise, so it also misses some blameless sets by a little.
    if (answer.distances[i] <= 1e-3 * result.distance()) continue;
    v1::Miss& miss = *result.add_misses();
    miss.set_agent(scenario.agents(i).name());
    miss.set_field(sets[i]);
    miss.set_amount(answer.distances[i]);
  }
  return result;
}

}  // namespace evenkeel::problems
