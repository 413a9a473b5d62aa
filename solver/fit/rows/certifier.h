// Measures a fit whose rows are spread over agents, from sums over their rows, and says when to
// check again. In one *check*, the certifier merges the agents' estimates into a model, every agent
// evaluates its loss there, and the sum is measured.
//
// The summed loss is convex and never negative, so it lies above any share of any mean of its
// tangents. Minimising that plus the penalty gives the bound. With an intercept there are two
// tangents, one on each side of it, and their mean is weighted to be flat along it.

#ifndef EVENKEEL_SOLVER_FIT_ROWS_CERTIFIER_H_
#define EVENKEEL_SOLVER_FIT_ROWS_CERTIFIER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/fit/fit.h"
#include "solver/fit/rows/shard.h"

namespace evenkeel::math::rows {

// What every agent is asked.
struct Query {
  std::vector<double> model;
  // If this is above zero, there are two tangents, at the intercept less and plus this. Otherwise
  // there is one, at the model.
  double straddle = 0;
};

// An agent's answer, or the sum of them.
struct Evaluation {
  static Evaluation Of(const Shard& shard, const Query& query);
  // Whether it has the sizes that `query` asks for.
  bool Answers(const Query& query) const;
  void Add(const Evaluation& other);

  double loss = 0;
  std::vector<Tangent> tangents;
};

// When the next check is due.
struct Goal {
  // Under `auto` it is due once no end of any edge has more unrest than this. edge.h defines
  // unrest, which is zero everywhere at the optimum.
  double unrest = 0;
  // At the latest, it is due after this many steps in all.
  int64_t steps = 0;
};

// Which part of a goal is met.
enum class Reached { kNothing, kSteps, kCalm };

Goal FirstGoal(const Settings& settings, const Census& whole);

// The state of a fit by rows after its last check.
struct Answer {
  // The best model so far. It has an outcome once it is optimal or can get no better.
  FitSolution solution;
  // The most by which two agents' estimates of one coordinate differed at the last check.
  double disagreement = 0;
  // Under kPscdStar, the greatest staleness that was seen. The Certifier's caller fills it in.
  std::optional<int64_t> staleness;
};

class Certifier {
 public:
  // Both arguments must outlive it.
  Certifier(const Settings& settings, const Census& whole);

  const Goal& goal() const { return goal_; }
  const Answer& answer() const { return answer_; }
  // The answer's weights, followed by the intercept of the centred columns if the fit has one.
  const std::vector<double>& model() const { return best_; }

  // Makes one model of the agents' estimates, of which there is at least one.
  const Query& Propose(std::span<const std::vector<double>> estimates);
  // Measures the last proposal, given the `sum` of all agents' evaluations of it, and has the
  // termination decided. If the run goes on, the part of the goal that was reached moves ahead.
  void Check(const Evaluation& sum, int64_t steps, Reached reached);

 private:
  FitCertificate Certify(const Evaluation& sum);
  void Adopt(std::vector<double> model, const FitCertificate& certificate);
  // Sets the goal of the next check. Returns false if progress has ended.
  bool MoveGoal(int64_t steps, double error, Reached reached);

  const Settings& settings_;
  const Census& whole_;
  Goal goal_;
  Query query_;
  // How far the intercept was from its best value at the last check.
  double offset_ = 0;
  // What stands in for the error, where that check's tangents were on one side and gave no bound.
  std::optional<double> guess_;
  // The best bound so far. It starts at zero, since no objective is negative.
  double bound_ = 0;
  std::vector<double> best_;
  Answer answer_;
  // The error and the steps at the last check that was clearly better than those before.
  double record_error_;
  int64_t record_steps_ = 0;
};

}  // namespace evenkeel::math::rows

#endif  // EVENKEEL_SOLVER_FIT_ROWS_CERTIFIER_H_
