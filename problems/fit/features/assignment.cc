#include "problems/fit/features/assignment.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "problems/fit/fit_input.h"
#include "problems/team/fingerprint.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"
#include "solver/scenario/fit_data.h"

namespace evenkeel::problems::features {
namespace {

// This many consecutive rows choose their home in the same way. A small problem then has a single
// home, and needs few messages a step.
constexpr int kRowsTogether = 1024;
constexpr int kNobody = -1;

// Makes an Assignment in steps, each of which builds on those before it.
class Assigner {
 public:
  Assigner(const TeamConfig& config, std::span<const say::Description> descriptions)
      : config_(config), parts_(descriptions), whole_{.schema = descriptions[0].schema()} {
    whole_.features.resize(parts_.size());
    whole_.orders.resize(parts_.size());
  }

  absl::StatusOr<Assignment> Run() && {
    for (int agent = 0; agent < config_.size(); ++agent) EK_RETURN_IF_ERROR(CheckRows(agent));
    EK_RETURN_IF_ERROR(NumberFeatures());
    EK_RETURN_IF_ERROR(FindOwners());
    EK_ASSIGN_OR_RETURN(whole_.settings,
                        MakeFitSettings(config_.roster, whole_.schema, whole_.feature_count));
    EK_RETURN_IF_ERROR(KeepGroupsWhole());
    ListBlocks();
    EK_RETURN_IF_ERROR(FindHomes());
    return std::move(whole_);
  }

 private:
  std::string Label(int agent) const { return AgentLabel(config_.name(agent)); }
  absl::Status DataError(int agent, const std::string& rule) const {
    return Within(Label(agent), FieldError("data", rule));
  }
  std::string FeatureLabel(int feature) const {
    return scenario::IsTable(whole_.schema)
               ? "the column " + Quoted(whole_.schema.features(feature))
               : absl::StrCat("feature ", feature + whole_.schema.first_index());
  }

  absl::Status CheckRows(int agent) const {
    const say::Description& part = parts_[agent];
    if (part.row_count() < 1 || part.row_count() > kMostTeamRows) {
      return DataError(agent, absl::StrCat("has ", part.row_count(),
                                           " rows, but a cluster takes 1 to ", kMostTeamRows));
    }
    if (part.row_count() != parts_[0].row_count()) {
      return DataError(agent, absl::StrCat("has ", part.row_count(), " rows, but ", Label(0),
                                           " has ", parts_[0].row_count()));
    }
    if (part.labels() != parts_[0].labels()) {
      return DataError(agent, absl::StrCat("its labels differ from those of ", Label(0),
                                           "; all files need the same rows in the same order"));
    }
    if (scenario::IsTable(part.schema()) == scenario::IsTable(whole_.schema))
      return absl::OkStatus();
    return DataError(agent, "the agents' files must be all LIBSVM text or all CSV");
  }

  // Numbers the features across all files. An agent's *shift* is what it adds to a column of its
  // own file to get that number.
  absl::Status NumberFeatures() {
    const v1::Scenario& roster = config_.roster;
    v1::Schema& schema = whole_.schema;
    schema.clear_features();
    if (!scenario::IsTable(schema)) {
      const auto from_zero = [](const auto& part) { return part.schema().first_index() == 0; };
      const bool stated = roster.has_first_index() && roster.first_index() == 0;
      schema.set_first_index(stated || std::ranges::any_of(parts_, from_zero) ? 0 : 1);
    }
    absl::flat_hash_map<std::string, int> holders;
    int64_t count = 0;
    for (int agent = 0; agent < config_.size(); ++agent) {
      const v1::Schema& own = parts_[agent].schema();
      const int shift = scenario::IsTable(schema)
                            ? schema.features_size()
                            : (own.first_index() == schema.first_index() ? 0 : 1);
      whole_.orders[agent].set_shift(shift);
      count = std::max(count,
                       int64_t{shift} + (scenario::IsTable(schema) ? own.features_size()
                                                                   : parts_[agent].column_count()));
      for (const std::string& heading : own.features()) {
        schema.add_features(heading);
        if (holders.emplace(heading, agent).second) continue;
        return DataError(agent, absl::StrCat(Label(holders[heading]), " has the column ",
                                             Quoted(heading), " too"));
      }
    }
    if (roster.has_feature_count()) {
      if (count > roster.feature_count() ||
          (scenario::IsTable(schema) && count < roster.feature_count())) {
        return FieldError("feature_count", absl::StrCat("is ", roster.feature_count(),
                                                        ", but the agents have ", count));
      }
      count = roster.feature_count();
    }
    if (count > kMostTeamFeatures) {
      return FieldError("data",
                        absl::StrCat("has ", count, " features, but a cluster takes at most ",
                                     kMostTeamFeatures, "; use `solve`"));
    }
    whole_.feature_count = static_cast<int>(count);
    return absl::OkStatus();
  }

  absl::Status FindOwners() {
    owners_.assign(whole_.feature_count, kNobody);
    for (int agent = 0; agent < config_.size(); ++agent) {
      const int shift = whole_.orders[agent].shift();
      const auto columns = UnpackRuns(parts_[agent].columns(), whole_.feature_count - shift);
      if (!columns) return DataError(agent, "its description is malformed");
      for (const int column : *columns) {
        const int other = std::exchange(owners_[column + shift], agent);
        if (other == kNobody) continue;
        return DataError(agent, absl::StrCat(Label(other), " has ", FeatureLabel(column + shift),
                                             " too; a feature has its own index in all the files"));
      }
    }
    return absl::OkStatus();
  }

  // Checks that each group has one owner, and finds an owner for the features that have no values.
  absl::Status KeepGroupsWhole() {
    for (const std::vector<int>& group : whole_.settings.groups) {
      int owner = kNobody;
      for (const int feature : group) {
        if (owner == kNobody) owner = owners_[feature];
        if (owners_[feature] == kNobody || owners_[feature] == owner) continue;
        return FieldError("groups", absl::StrCat(Label(owners_[feature]), " has ",
                                                 FeatureLabel(feature), ", but ", Label(owner),
                                                 " has others of its group; one must have all"));
      }
      for (const int feature : group) owners_[feature] = std::max(owner, 0);
    }
    int last = 0;
    for (int& owner : owners_) last = owner = owner == kNobody ? last : owner;
    return absl::OkStatus();
  }

  // Tells each agent its features and groups and, if blocks are drawn, the owner of every block.
  void ListBlocks() {
    std::vector<int> places(owners_.size());
    for (int feature = 0; feature < whole_.feature_count; ++feature) {
      std::vector<int>& own = whole_.features[owners_[feature]];
      places[feature] = static_cast<int>(own.size());
      own.push_back(feature);
    }
    for (const std::vector<int>& group : whole_.settings.groups) {
      auto& listed = *whole_.orders[owners_[group[0]]].add_groups();
      for (const int feature : group) listed.add_places(places[feature]);
    }
    const math::FitBlocks blocks(whole_.settings, whole_.feature_count);
    std::vector<int> owners(blocks.size());
    for (int block = 0; block < blocks.size(); ++block) {
      owners[block] = owners_[blocks.features(block)[0]];
    }
    if (whole_.settings.intercept) owners.push_back(config_.size() - 1);
    whole_.block_count = static_cast<int>(owners.size());
    for (int agent = 0; agent < config_.size(); ++agent) {
      *whole_.orders[agent].mutable_features() = PackRuns(whole_.features[agent]);
      if (DrawsBlocks()) whole_.orders[agent].mutable_owners()->Add(owners.begin(), owners.end());
    }
  }

  // Gives each row a home among the agents that have a value in it, and tells every two agents
  // which rows they exchange.
  absl::Status FindHomes() {
    const int rows = parts_[0].row_count();
    // Each column lists an agent's rows.
    math::SparseMatrix readings = {.row_count = rows};
    for (int agent = 0; agent < config_.size(); ++agent) {
      say::Runs all;
      for (const int length : {0, rows}) all.add_lengths(length);
      const bool reads_all =
          DrawsBlocks() && whole_.settings.intercept && agent == config_.size() - 1;
      const auto read = UnpackRuns(reads_all ? all : parts_[agent].rows(), rows);
      if (!read) return DataError(agent, "its description is malformed");
      for (const int row : *read) readings.Add(row, 1);
      readings.EndColumn();
    }
    const math::SparseMatrix readers = readings.Transposed();
    std::vector<std::vector<int>> homes(parts_.size());
    // For each pair of a reader and a home, the rows that the first reads and the second hosts.
    std::map<std::pair<int, int>, std::vector<int>> shared;
    for (int row = 0; row < rows; ++row) {
      const std::span agents(readers.column(row).rows, readers.column(row).size);
      const int turn = row / kRowsTogether;
      const int home = agents.empty() ? turn % config_.size() : agents[turn % agents.size()];
      homes[home].push_back(row);
      for (const int agent : agents) shared[{agent, home}].push_back(row);
    }
    for (int agent = 0; agent < config_.size(); ++agent) {
      *whole_.orders[agent].mutable_home() = PackRuns(homes[agent]);
    }
    for (const auto& [ends, common] : shared) {
      const say::Runs runs = PackRuns(common);
      *NeighbourOf(ends.first, ends.second).mutable_lent() = runs;
      *NeighbourOf(ends.second, ends.first).mutable_hosted() = runs;
    }
    return absl::OkStatus();
  }

  say::Question::Assign::Neighbour& NeighbourOf(int agent, int other) {
    auto*& neighbour = neighbours_[{agent, other}];
    if (neighbour == nullptr) neighbour = whole_.orders[agent].add_neighbours();
    neighbour->set_agent(other);
    return *neighbour;
  }

  // Whether the method is prcd or pcdm, which step on randomly drawn blocks.
  bool DrawsBlocks() const { return config_.roster.method() != "auto"; }

  const TeamConfig& config_;
  std::span<const say::Description> parts_;
  Assignment whole_;
  // For each feature, the agent that has it, or kNobody.
  std::vector<int> owners_;
  std::map<std::pair<int, int>, say::Question::Assign::Neighbour*> neighbours_;
};

}  // namespace

say::Description DescribeColumns(const scenario::FitData& file) {
  const math::Dataset& data = file.dataset;
  say::Description description;
  description.set_row_count(data.row_count());
  description.set_labels(Fingerprint().Add(data.labels).value());
  *description.mutable_schema() = file.schema;
  description.set_column_count(data.feature_count());
  std::vector<int> used;
  for (int column = 0; column < data.feature_count(); ++column) {
    if (data.matrix.column(column).size > 0) used.push_back(column);
  }
  *description.mutable_columns() = PackRuns(used);
  std::vector<char> read(data.row_count());
  for (const int32_t row : data.matrix.rows) read[row] = 1;
  used.clear();
  for (int row = 0; row < data.row_count(); ++row) {
    if (read[row] != 0) used.push_back(row);
  }
  *description.mutable_rows() = PackRuns(used);
  return description;
}

absl::StatusOr<Assignment> Assignment::From(const TeamConfig& config,
                                            std::span<const say::Description> descriptions) {
  return Assigner(config, descriptions).Run();
}

}  // namespace evenkeel::problems::features
