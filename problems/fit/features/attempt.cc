#include "problems/fit/features/attempt.h"

#include <algorithm>
#include <utility>

#include "problems/fit/features/assignment.h"
#include "problems/fit/fit_input.h"

namespace evenkeel::problems::features {
namespace {

// The last agent holds the intercept.
bool IsLast(const WorkerContext& context) { return context.self() == context.config().size() - 1; }

// The settings for this agent's features alone, with groups that name features by their positions
// among them. Empty if the groups are malformed.
std::optional<math::FitSettings> OwnSettings(v1::Scenario roster,
                                             const say::Question::Assign& order, size_t features) {
  roster.clear_groups();
  math::FitSettings settings = MakeFitSettings(roster, {}, 0).value_or(math::FitSettings());
  std::vector<bool> taken(features);
  for (const auto& group : order.groups()) {
    if (group.places().empty()) return std::nullopt;
    for (const int place : group.places()) {
      if (place < 0 || std::cmp_greater_equal(place, features) || taken[place]) return std::nullopt;
      taken[place] = true;
    }
    settings.groups.emplace_back(group.places().begin(), group.places().end());
  }
  return settings;
}

// Replaces each of the rising `rows` by its position in `home`. False if one is not there.
bool ToPlaces(const std::vector<int>& home, std::vector<int>& rows) {
  size_t place = 0;
  for (int& row : rows) {
    while (place < home.size() && home[place] < row) ++place;
    if (place == home.size() || home[place] != row) return false;
    row = static_cast<int>(place);
  }
  return true;
}

math::features::RowSums SumsOf(const say::RowSums& sums) {
  return {sums.slope(), sums.steepness(), sums.curvature()};
}

}  // namespace

std::unique_ptr<Attempt> Attempt::Make(const scenario::FitData& file, WorkerContext& context,
                                       const say::Question& question,
                                       const say::Checkpoint& start) {
  const say::Question::Assign& order = question.assign();
  const math::Dataset& data = file.dataset;
  const auto is_agent = [&](int agent) { return agent >= 0 && agent < context.config().size(); };
  std::optional<std::vector<int>> columns = UnpackRuns(order.features(), kMostTeamFeatures);
  const std::optional<std::vector<int>> home = UnpackRuns(order.home(), data.row_count());
  if (!columns || !home || order.shift() < 0 || !std::ranges::all_of(order.owners(), is_agent)) {
    return nullptr;
  }
  const std::optional<math::FitSettings> settings =
      OwnSettings(context.config().roster, order, columns->size());
  if (!settings) return nullptr;

  const std::optional<std::vector<double>> saved =
      UnpackWeights(start.weights(), data.feature_count());
  std::vector<double> weights(columns->size());
  for (size_t place = 0; place < weights.size(); ++place) {
    const int column = (*columns)[place] -= order.shift();
    if (saved && column >= 0 && column < data.feature_count()) weights[place] = (*saved)[column];
  }
  std::unique_ptr<Attempt> attempt(
      new Attempt(file, context, question, *settings, *std::move(columns), *home));
  if (settings->intercept && IsLast(context)) {
    const double fresh = attempt->method_ ? 0 : math::BestConstant(data, *settings);
    attempt->intercept_ = start.has_intercept() ? start.intercept() : fresh;
  }
  attempt->columns_.Start(weights, attempt->intercept_);
  if (attempt->method_ && std::ranges::count(order.owners(), context.self()) !=
                              attempt->columns_.problem().block_count()) {
    return nullptr;
  }
  for (const auto& neighbour : order.neighbours()) {
    auto lent = UnpackRuns(neighbour.lent(), data.row_count());
    auto hosted = UnpackRuns(neighbour.hosted(), data.row_count());
    if (!is_agent(neighbour.agent()) || !lent || !hosted || !ToPlaces(*home, *hosted))
      return nullptr;
    attempt->exchange_.Connect(neighbour.agent(), *std::move(lent), *std::move(hosted));
  }
  return attempt;
}

Attempt::Attempt(const scenario::FitData& file, WorkerContext& context,
                 const say::Question& question, const math::FitSettings& settings,
                 std::vector<int> columns, const std::vector<int>& home)
    : file_(file),
      context_(context),
      number_(question.attempt()),
      method_(BlockMethodOf(context.config().roster)),
      places_(std::move(columns)),
      columns_(file.dataset, settings, places_, method_ && settings.intercept && IsLast(context)),
      home_(file.dataset, settings, home),
      exchange_(context, number_),
      predictions_(file.dataset.row_count()),
      sums_(home.size()),
      owners_(question.assign().owners().begin(), question.assign().owners().end()),
      own_numbers_(owners_.size()),
      // At step 0 this is the seed of `solve`, so a run without restarts makes the same draws.
      draws_(static_cast<int>(owners_.size()), context.config().roster.tau(),
             context.config().roster.seed() + question.assign().steps()) {
  std::vector<int> counts(context.config().size());
  for (size_t block = 0; block < owners_.size(); ++block) {
    own_numbers_[block] = counts[owners_[block]]++;
  }
}

say::Checkpoint Attempt::Save() const {
  const std::vector<double> weights = method_ ? columns_.Weights() : columns_.KeptWeights();
  std::vector<double> by_column(file_.dataset.feature_count());
  for (size_t place = 0; place < places_.size(); ++place) {
    const int column = places_[place];
    if (column >= 0 && column < std::ssize(by_column)) by_column[column] = weights[place];
  }
  say::Checkpoint checkpoint;
  *checkpoint.mutable_weights() = PackWeights(by_column);
  if (context_.config().roster.intercept() && IsLast(context_)) {
    checkpoint.set_intercept(method_ ? columns_.Intercept() : intercept_);
  }
  return checkpoint;
}

std::optional<say::Answer> Attempt::Answer(const say::Question& question, runtime::Time now) {
  const uint64_t beat = question.beat();
  say::Answer answer;
  const bool done = (question.has_begin() && Begin(beat, answer, now)) ||
                    (question.has_look() && Look(question.look(), beat, answer)) ||
                    (question.has_probe() && Probe(question.probe(), beat, answer, now)) ||
                    (question.has_descend() && Descend(question.descend(), beat, answer, now)) ||
                    (question.has_weigh() && Weigh(question.weigh(), beat, answer, now));
  return done ? std::optional(std::move(answer)) : std::nullopt;
}

bool Attempt::Begin(uint64_t beat, say::Answer& answer, runtime::Time now) {
  if (method_ && !SumRowTerms(beat, answer, now)) return false;
  Offer(beat + 1, answer);
  if (!method_) answer.set_intercept(intercept_);
  return true;
}

// The step weights need a sum over all agents for each row: prcd its squared norm, and pcdm its
// number of blocks.
bool Attempt::SumRowTerms(uint64_t beat, say::Answer& answer, runtime::Time now) {
  const bool by_norms = method_ == math::BlockMethod::kPrcd;
  if (term_sums_.squared_norms.empty()) {
    term_sums_ = math::TermSums::Of(columns_.problem());
    const std::vector<double> counts(term_sums_.blocks_read.begin(), term_sums_.blocks_read.end());
    exchange_.Contribute(beat, by_norms ? term_sums_.squared_norms : counts);
  }
  if (complete_ < beat) {
    if (!exchange_.Collect(beat, sums_, now)) return false;
    exchange_.Share(beat, sums_);
    complete_ = beat;
  }
  if (!exchange_.Fetch(beat, predictions_, now)) return false;
  if (by_norms) {
    term_sums_.squared_norms = predictions_;
  } else {
    answer.set_omega(static_cast<int>(std::ranges::max(predictions_)));
  }
  return true;
}

bool Attempt::Look(const say::Question::Look& look, uint64_t beat, say::Answer& answer) {
  look_ = look;
  intercept_ = look.intercept();
  if (look.keep()) {
    columns_.Keep();
    home_.Keep();
  }
  const math::features::RowSums sums = home_.Look(look.momentum(), look.intercept());
  exchange_.Share(beat, home_.y());
  answer.mutable_sums()->set_slope(sums.slope);
  answer.mutable_sums()->set_steepness(sums.steepness);
  answer.mutable_sums()->set_curvature(sums.curvature);
  return true;
}

bool Attempt::Probe(const say::Question::Probe& probe, uint64_t beat, say::Answer& answer,
                    runtime::Time now) {
  if (!exchange_.Fetch(beat, predictions_, now)) return false;
  const math::features::RowSums sums = SumsOf(probe.sums());
  home_.TakeDual(sums);
  const auto [dual, steepest, stride] =
      columns_.Probe(predictions_, look_.momentum(), look_.intercept(), sums, probe.damping());
  answer.mutable_dual()->set_scale(dual.scale);
  answer.mutable_dual()->set_base(dual.base);
  answer.mutable_dual()->set_rise(dual.rise);
  answer.mutable_dual()->set_idle_scale(dual.idle_scale);
  answer.set_steepest(steepest);
  answer.set_energy(stride.energy);
  answer.set_recoil(stride.recoil);
  answer.set_lift(stride.lift);
  answer.set_travel(stride.travel);
  if (!method_) Offer(beat, answer);
  return true;
}

bool Attempt::Descend(const say::Question::Descend& descend, uint64_t beat, say::Answer& answer,
                      runtime::Time now) {
  if (!method_ || term_sums_.squared_norms.empty()) return false;
  if (step_weights_.empty()) {
    std::ranges::fill(term_sums_.blocks_read, descend.omega());
    step_weights_ = math::StepWeights(columns_.problem(), term_sums_, *method_, draws_.tau());
  }
  if (complete_ < beat) {
    sums_ = home_.x();
    complete_ = beat;
  }
  for (; complete_ < beat + descend.steps(); ++complete_) {
    if (!Step(complete_ + 1, now)) return false;
  }
  Offer(complete_ + 1, answer);
  return true;
}

// Every agent makes the same draw. Only those with a drawn block, and their rows' homes, take part.
bool Attempt::Step(uint64_t beat, runtime::Time now) {
  const auto party = [this](int agent) -> bool { return active_[agent]; };
  if (std::exchange(drawn_, beat) != beat) {
    active_.assign(context_.config().size(), false);
    own_drawn_.clear();
    for (const int block : draws_.Next()) {
      active_[owners_[block]] = true;
      if (owners_[block] == context_.self()) own_drawn_.push_back(own_numbers_[block]);
    }
    exchange_.Share(beat, sums_, party);
  }
  if (!own_drawn_.empty() && moved_ != beat) {
    if (!exchange_.Fetch(beat, predictions_, now)) return false;
    columns_.Descend(own_drawn_, step_weights_, predictions_, totals_);
    exchange_.Contribute(beat, totals_);
    moved_ = beat;
  }
  return exchange_.Collect(beat, sums_, now, party);
}

bool Attempt::Weigh(const say::Question::Weigh& weigh, uint64_t beat, say::Answer& answer,
                    runtime::Time now) {
  if (!exchange_.Collect(beat, sums_, now)) return false;
  const math::features::HomeRows::Weighing weighing = home_.Weigh(sums_, weigh.intercept());
  answer.set_loss(weighing.loss);
  answer.set_bend(weighing.bend);
  for (const double scale : weigh.scales()) answer.add_conjugates(home_.Conjugate(scale));
  return true;
}

void Attempt::Offer(uint64_t beat, say::Answer& answer) {
  totals_ = columns_.Totals();
  exchange_.Contribute(beat, totals_);
  *answer.mutable_weights() = PackWeights(columns_.Weights());
  answer.set_penalty(columns_.PenaltyValue());
  answer.set_intercept(columns_.Intercept());
}

}  // namespace evenkeel::problems::features
