// An *attempt* is one agent's work in a fit by features, from an assignment until any process
// restarts. The aggregator drives it by questions. A *beat* numbers an exchange of row values
// between agents; see exchange.h.

#ifndef EVENKEEL_PROBLEMS_FIT_FEATURES_ATTEMPT_H_
#define EVENKEEL_PROBLEMS_FIT_FEATURES_ATTEMPT_H_

#include <memory>
#include <optional>
#include <vector>

#include "problems/fit/features/exchange.h"
#include "solver/fit/features/columns.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems::features {

class Attempt {
 public:
  // `question` is an Assign, and `start` has the weights to begin with. Null if the question is
  // malformed. `file` and `context` must outlive the attempt.
  static std::unique_ptr<Attempt> Make(const scenario::FitData& file, WorkerContext& context,
                                       const say::Question& question, const say::Checkpoint& start);

  uint64_t number() const { return number_; }
  Exchange& exchange() { return exchange_; }
  // Returns nothing while it waits for a neighbour. It must then be given the same question again.
  std::optional<say::Answer> Answer(const say::Question& question, runtime::Time now);
  say::Checkpoint Save() const;

 private:
  Attempt(const scenario::FitData& file, WorkerContext& context, const say::Question& question,
          const math::FitSettings& settings, std::vector<int> columns,
          const std::vector<int>& home);

  // One for each type of question. Each returns false until it can complete `answer`.
  bool Begin(uint64_t beat, say::Answer& answer, runtime::Time now);
  bool Look(const say::Question::Look& look, uint64_t beat, say::Answer& answer);
  bool Probe(const say::Question::Probe& probe, uint64_t beat, say::Answer& answer,
             runtime::Time now);
  bool Descend(const say::Question::Descend& descend, uint64_t beat, say::Answer& answer,
               runtime::Time now);
  bool Weigh(const say::Question::Weigh& weigh, uint64_t beat, say::Answer& answer,
             runtime::Time now);

  bool SumRowTerms(uint64_t beat, say::Answer& answer, runtime::Time now);
  bool Step(uint64_t beat, runtime::Time now);
  // Sends this agent's contributions to the rows' homes, and puts its weights into `answer`.
  void Offer(uint64_t beat, say::Answer& answer);

  const scenario::FitData& file_;
  WorkerContext& context_;
  const uint64_t number_;
  // Empty under `auto`.
  const std::optional<math::BlockMethod> method_;
  // For each of the agent's features, its column in `file_`.
  const std::vector<int> places_;
  math::features::Columns columns_;
  math::features::HomeRows home_;
  Exchange exchange_;
  // `predictions_` has an entry for every row, and `sums_` for each row whose home is this agent.
  std::vector<double> predictions_;
  std::vector<double> sums_;
  say::Question::Look look_;
  // Under `auto`, the intercept of the last Look.
  double intercept_ = 0;

  // The rest is for prcd and pcdm. For each block of the model, its agent and its number among that
  // agent's blocks.
  std::vector<int> owners_;
  std::vector<int> own_numbers_;
  math::BlockDraws draws_;
  math::TermSums term_sums_;
  std::vector<double> step_weights_;
  std::vector<double> totals_;
  // The last beat whose blocks were drawn, the last whose own blocks were moved, and the last that
  // is complete. They let Step resume after it has waited.
  uint64_t drawn_ = 0;
  uint64_t moved_ = 0;
  uint64_t complete_ = 0;
  // In the current step, which agents have a drawn block, and this agent's drawn blocks.
  std::vector<bool> active_;
  std::vector<int> own_drawn_;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_ATTEMPT_H_
