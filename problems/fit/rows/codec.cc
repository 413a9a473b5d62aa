#include "problems/fit/rows/codec.h"

#include <algorithm>
#include <cmath>

namespace evenkeel::problems::rows {
namespace {

// The resolution of RowsCensus.scales.
constexpr double kScalesInADoubling = 16;

}  // namespace

v1::RowsMessage::Move Encode(const math::rows::Move& move, size_t size) {
  v1::RowsMessage::Move encoded;
  encoded.set_unit(move.unit);
  encoded.set_notches(move.notches);
  std::string& levels = *encoded.mutable_levels();
  // A level and its index take at least two bytes. So from half of the coordinates on, it is
  // shorter to send all levels and no indices.
  if (2 * move.indices.size() >= size) {
    levels.resize(size);
    for (size_t k = 0; k < move.indices.size(); ++k) levels[move.indices[k]] = move.levels[k];
    return encoded;
  }
  levels.assign(move.levels.begin(), move.levels.end());
  uint32_t before = 0;
  for (const uint32_t index : move.indices) {
    encoded.add_strides(index - before);
    before = index;
  }
  return encoded;
}

math::rows::Move Decode(const v1::RowsMessage::Move& move) {
  math::rows::Move decoded = {.levels = {move.levels().begin(), move.levels().end()},
                              .unit = move.unit(),
                              .notches = move.notches()};
  const bool dense = move.strides().empty();
  decoded.indices.resize(dense ? move.levels().size() : move.strides_size());
  uint32_t index = 0;
  for (int k = 0; k < std::ssize(decoded.indices); ++k) {
    decoded.indices[k] = index = dense ? k : index + move.strides(k);
  }
  return decoded;
}

v1::RowsMessage::Values Encode(const math::rows::Offer& offer) {
  v1::RowsMessage::Values values;
  values.set_index(offer.index);
  Put(offer.values, values.mutable_values());
  return values;
}

math::rows::Offer Decode(const v1::RowsMessage::Values& values) {
  return {values.index(), Get(values.values())};
}

v1::RowsCensus Encode(const math::rows::Census& census, const v1::Schema& schema) {
  v1::RowsCensus encoded;
  *encoded.mutable_schema() = schema;
  encoded.set_agents(census.agents);
  encoded.set_rows(census.rows);
  encoded.set_loss(census.loss);
  for (size_t j = 0; j < census.squares.size(); ++j) {
    const double mean = census.squares[j] / static_cast<double>(census.rows);
    const int scale =
        mean > 0 ? static_cast<int>(std::floor(kScalesInADoubling * std::log2(mean))) : 0;
    encoded.add_scales(mean > 0 && scale >= 0 ? scale + 1 : scale);
  }
  encoded.set_surveyed_rows(census.surveyed_rows);
  for (const auto& [feature, moments] : census.far) {
    v1::RowsCensus::Far& far = *encoded.add_far();
    far.set_feature(feature);
    far.set_mean(moments.mean);
    far.set_variance(moments.variance);
  }
  return encoded;
}

std::optional<math::rows::Census> Decode(const v1::RowsCensus& census) {
  math::rows::Census decoded = {census.agents(), census.rows(), census.loss()};
  decoded.squares.reserve(census.scales_size());
  for (const int scale : census.scales()) {
    const double mean = std::exp2((scale > 0 ? scale - 1 : scale) / kScalesInADoubling);
    decoded.squares.push_back(scale == 0 ? 0 : mean * static_cast<double>(census.rows()));
  }
  const auto finite = [](double value) { return std::isfinite(value); };
  decoded.surveyed_rows = census.surveyed_rows();
  for (const v1::RowsCensus::Far& far : census.far()) {
    if (far.feature() >= census.scales_size() || !finite(far.mean() + far.variance()))
      return std::nullopt;
    decoded.far[far.feature()] = {far.mean(), far.variance()};
  }
  const bool sound = census.surveyed_rows() >= 0 && census.surveyed_rows() <= census.rows() &&
                     census.agents() > 0 && census.rows() > 0 && finite(census.loss()) &&
                     std::ranges::all_of(decoded.squares, finite);
  return sound ? std::optional(std::move(decoded)) : std::nullopt;
}

v1::RowsQuestion::Query Encode(const math::rows::Query& query) {
  v1::RowsQuestion::Query encoded;
  Put(query.model, encoded.mutable_model());
  encoded.set_straddle(query.straddle);
  return encoded;
}

math::rows::Query Decode(const v1::RowsQuestion::Query& query) {
  return {Get(query.model()), query.straddle()};
}

v1::RowsAnswer Encode(const math::rows::Evaluation& evaluation) {
  v1::RowsAnswer answer;
  answer.set_loss(evaluation.loss);
  for (const math::rows::Tangent& tangent : evaluation.tangents) {
    v1::RowsAnswer::Tangent& encoded = *answer.add_tangents();
    encoded.set_loss(tangent.loss);
    Put(tangent.slopes, encoded.mutable_slopes());
  }
  return answer;
}

math::rows::Evaluation Decode(const v1::RowsAnswer& answer) {
  math::rows::Evaluation evaluation = {answer.loss()};
  evaluation.tangents.reserve(answer.tangents_size());
  for (const v1::RowsAnswer::Tangent& tangent : answer.tangents()) {
    evaluation.tangents.push_back({tangent.loss(), Get(tangent.slopes())});
  }
  return evaluation;
}

v1::RowsEdgeRecord Encode(const math::rows::Edge& edge, const v1::RowsMessage& last) {
  v1::RowsEdgeRecord record;
  *record.mutable_last() = last;
  record.set_notch(edge.notch);
  Put(edge.own, record.mutable_own());
  Put(edge.theirs, record.mutable_theirs());
  Put(edge.marks, record.mutable_marks());
  record.set_tunings(edge.tunings);
  record.set_progress(edge.progress);
  return record;
}

math::rows::Edge Decode(const v1::RowsEdgeRecord& record) {
  // A record is written right after this end's own move, and the opening end makes the odd-numbered
  // moves.
  math::rows::Edge edge(0, record.last().number() % 2 == 1);
  edge.moves = record.last().number();
  edge.notch = record.notch();
  edge.own = Get(record.own());
  edge.theirs = Get(record.theirs());
  edge.marks = Get(record.marks());
  edge.tunings = record.tunings();
  edge.progress = record.progress();
  return edge;
}

v1::RowsRoundRecord Encode(const math::rows::Averager::State& state) {
  v1::RowsRoundRecord record;
  record.set_round(state.round);
  Put(state.estimate, record.mutable_estimate());
  Put(state.previous, record.mutable_previous());
  Put(state.sum, record.mutable_sum());
  return record;
}

math::rows::Averager::State Decode(const v1::RowsRoundRecord& record) {
  return {record.round(), Get(record.estimate()), Get(record.previous()), Get(record.sum())};
}

}  // namespace evenkeel::problems::rows
