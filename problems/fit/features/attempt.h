// One agent's work from an assignment until any process restarts.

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
  // `question` is an Assign. Null if it is malformed. `file` and `context` must outlive the
  // attempt.
  static std::unique_ptr<Attempt> Make(const scenario::FitData& file,
                                       problems::WorkerContext& context,
                                       const say::Question& question, const say::Checkpoint& start);

  uint64_t number() const { return number_; }
  Exchange& exchange() { return exchange_; }
  // None while it waits for a neighbour. It is then to be given the same question again.
  std::optional<say::Answer> Answer(const say::Question& question, runtime::Time now);
  say::Checkpoint Save() const;

 private:
  Attempt(const scenario::FitData& file, problems::WorkerContext& context,
          const say::Question& question, const math::FitSettings& settings,
          std::vector<int> columns, const std::vector<int>& home);

  // Whether each is done.
  bool Begin(uint64_t beat, say::Answer& answer, runtime::Time now);
  bool Look(const say::Question::Look& look, uint64_t beat, say::Answer& answer);
  bool Probe(const say::Question::Probe& probe, uint64_t beat, say::Answer& answer,
             runtime::Time now);
  bool Descend(const say::Question::Descend& descend, uint64_t beat, say::Answer& answer,
               runtime::Time now);
  bool Weigh(const say::Question::Weigh& weigh, uint64_t beat, say::Answer& answer,
             runtime::Time now);

  bool Gauge(uint64_t beat, say::Answer& answer, runtime::Time now);
  bool Step(uint64_t beat, runtime::Time now);
  void Offer(uint64_t beat, say::Answer& answer);

  const scenario::FitData& file_;
  problems::WorkerContext& context_;
  const uint64_t number_;
  // None is `auto`.
  const std::optional<math::BlockMethod> method_;
  // Of its features, in its file.
  const std::vector<int> places_;
  math::features::Columns columns_;
  math::features::Home home_;
  Exchange exchange_;
  // For each of all rows, and for each of its home's.
  std::vector<double> predictions_;
  std::vector<double> sums_;
  say::Question::Look look_;
  // Under auto: that of the last Look.
  double intercept_ = 0;

  // For prcd and pcdm. Each block of the model has an agent, and a number among that one's.
  std::vector<int> owners_;
  std::vector<int> own_numbers_;
  math::BlockDraws draws_;
  math::TermSums term_sums_;
  std::vector<double> step_weights_;
  std::vector<double> totals_;
  // The last beats whose blocks were drawn, whose own ones were moved, and that is complete.
  uint64_t drawn_ = 0;
  uint64_t moved_ = 0;
  uint64_t complete_ = 0;
  std::vector<bool> active_;
  std::vector<int> own_drawn_;
};

}  // namespace evenkeel::problems::features

#endif  // EVENKEEL_PROBLEMS_FIT_FEATURES_ATTEMPT_H_
