#include "problems/fit/rows/terms.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "problems/fit/rows/codec.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems::rows {
namespace {

// How far an entry of RowsCensus.scales may move before the terms are made anew. This much is a
// factor of 64 in a mean square.
constexpr int kHarmlessScales = 96;

absl::Status MergeClasses(const v1::Schema& part, v1::Schema& whole) {
  for (const std::string& label : part.classes()) {
    const auto same = [&](const std::string& known) { return scenario::SameClass(known, label); };
    if (std::ranges::any_of(whole.classes(), same)) continue;
    if (whole.classes_size() == 2) {
      return absl::InvalidArgumentError(absl::StrCat(
          "its label ", Quoted(label), " is a third class, beside ", Quoted(whole.classes(0)),
          " and ", Quoted(whole.classes(1)), "; the logistic loss takes two"));
    }
    whole.add_classes(label);
  }
  return absl::OkStatus();
}

absl::Status MergeSchema(const v1::Schema& part, v1::Schema& whole) {
  if (part.has_first_index() != whole.has_first_index()) {
    return absl::InvalidArgumentError("the agents' files must be all LIBSVM text or all CSV");
  }
  if (part.first_index() < whole.first_index()) whole.set_first_index(part.first_index());
  return MergeClasses(part, whole);
}

// One past the part's last feature index.
int EndOf(const v1::RowsCensus& part) { return part.schema().first_index() + part.scales_size(); }

}  // namespace

absl::Status Whole::CheckUsable() const {
  if (census.squares.empty()) return absl::InvalidArgumentError("the agents' data has no features");
  if (schema.loss() != v1::LOSS_LOGISTIC || schema.classes_size() == 2) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "all rows of all agents have the same label, but the logistic loss needs two classes");
}

absl::StatusOr<Whole> Merge(const TeamConfig& config,
                            std::span<const std::optional<v1::RowsCensus>> parts) {
  Whole whole;
  int end = 0;
  bool first = true;
  for (int agent = 0; agent < config.size(); ++agent) {
    if (!parts[agent]) continue;
    if (std::exchange(first, false)) {
      whole.schema = parts[agent]->schema();
      *whole.schema.mutable_classes() = config.roster.classes();
    }
    const absl::Status merged = MergeSchema(parts[agent]->schema(), whole.schema);
    if (!merged.ok()) return Within(AgentLabel(config.name(agent)), merged);
    end = std::max(end, EndOf(*parts[agent]));
  }
  if (config.roster.classes().empty() && whole.schema.classes_size() == 2 &&
      scenario::ClassBefore(whole.schema.classes(1), whole.schema.classes(0))) {
    whole.schema.mutable_classes()->SwapElements(0, 1);
  }

  const int features = whole.schema.features().empty() ? end - whole.schema.first_index()
                                                       : whole.schema.features_size();
  for (int agent = 0; agent < config.size(); ++agent) {
    if (!parts[agent]) continue;
    const std::optional<math::rows::Placement> placement =
        Place(parts[agent]->schema(), parts[agent]->scales_size(), whole.schema, features);
    if (!placement) {
      return Within(AgentLabel(config.name(agent)),
                    absl::InvalidArgumentError("its file has other columns than the others'"));
    }
    math::rows::Census census = *Decode(*parts[agent]);
    std::vector<double> placed(features);
    for (size_t j = 0; j < census.squares.size(); ++j) {
      placed[placement->features[j]] = census.squares[j];
    }
    census.squares = std::move(placed);
    for (const auto& [feature, moments] : std::exchange(census.far, {})) {
      census.far[placement->features[feature]] = moments;
    }
    whole.census.Add(census);
  }
  return whole;
}

std::optional<math::rows::Placement> Place(const v1::Schema& part, int features,
                                           const v1::Schema& whole, int all_features) {
  math::rows::Placement placement = {.features = std::vector<int>(features)};
  placement.flipped = !part.classes().empty() && !whole.classes().empty() &&
                      !scenario::SameClass(part.classes(0), whole.classes(0));
  if (whole.features().empty()) {
    const int offset = part.first_index() - whole.first_index();
    std::iota(placement.features.begin(), placement.features.end(), offset);
    const bool inside = offset >= 0 && offset + features <= all_features;
    return inside ? std::optional(std::move(placement)) : std::nullopt;
  }
  if (part.features_size() != features || whole.features_size() != features ||
      features != all_features) {
    return std::nullopt;
  }
  absl::flat_hash_map<std::string, int> places;
  for (int j = 0; j < features; ++j) places.emplace(whole.features(j), j);
  for (int j = 0; j < features; ++j) {
    const auto found = places.find(part.features(j));
    if (found == places.end()) return std::nullopt;
    placement.features[j] = found->second;
  }
  return placement;
}

bool StillServes(const v1::RowsCensus& old, const v1::RowsCensus& now) {
  const v1::Schema& before = old.schema();
  const v1::Schema& after = now.schema();
  const auto same_centre = [](const auto& one, const auto& other) {
    return one.feature() == other.feature() && one.mean() == other.mean();
  };
  return std::ranges::equal(old.far(), now.far(), same_centre) &&
         before.first_index() == after.first_index() &&
         std::ranges::equal(before.classes(), after.classes(), scenario::SameClass) &&
         std::ranges::equal(before.features(), after.features()) &&
         std::ranges::equal(old.scales(), now.scales(), [](int one, int other) {
           return (one == 0) == (other == 0) && std::abs(one - other) <= kHarmlessScales;
         });
}

}  // namespace evenkeel::problems::rows
