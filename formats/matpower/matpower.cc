#include "formats/matpower/matpower.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "formats/matpower/branches.h"
#include "formats/matpower/columns.h"
#include "formats/matpower/workspace.h"
#include "formats/table/rows.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

using matlab::Row;

consteval int Column(std::string_view name) { return static_cast<int>(matlab::ColumnNumber(name)); }

constexpr int kBusNumber = Column("BUS_I");
constexpr int kBusType = Column("BUS_TYPE");
constexpr int kDemand = Column("PD");
constexpr int kShunt = Column("GS");
constexpr int kGenBus = Column("GEN_BUS");
constexpr int kGenStatus = Column("GEN_STATUS");
constexpr int kMax = Column("PMAX");
constexpr int kMin = Column("PMIN");
constexpr int kFromBus = Column("F_BUS");
constexpr int kToBus = Column("T_BUS");
constexpr int kBranchStatus = Column("BR_STATUS");
constexpr int kDcLineStatus = 3;
constexpr int kModel = Column("MODEL");
constexpr int kCount = Column("NCOST");
constexpr int kFirstTerm = Column("COST");

constexpr double kIsolatedBus = 4;
constexpr double kPiecewiseModel = 1;
constexpr double kPolynomialModel = 2;

double At(const Row& row, int column) { return row.values[column - 1]; }

class CaseReader {
 public:
  CaseReader(std::string_view text, matlab::Workspace workspace, AgentSink& sink)
      : text_(text), workspace_(std::move(workspace)), sink_(sink) {}

  absl::Status Read(bool along_branches) {
    EK_ASSIGN_OR_RETURN(const Rows buses, Matrix("bus", {kBusNumber, kBusType, kDemand, kShunt}));
    EK_ASSIGN_OR_RETURN(const Rows units, Matrix("gen", {kGenBus, kGenStatus, kMax, kMin}));
    EK_ASSIGN_OR_RETURN(const Rows costs, Matrix("gencost", {kModel, kCount}, /*open_ended=*/true));
    // If there are twice as many rows, the second half holds the costs of reactive power.
    if (costs.size() != units.size() && costs.size() != 2 * units.size()) {
      return Error(costs.front(), "gencost",
                   absl::StrCat("has ", costs.size(), " rows, but needs one for each of the ",
                                units.size(), " generators, or two"));
    }
    sink_.notes().emplace_back("Line limits, losses and DC lines are not modelled.");
    EK_RETURN_IF_ERROR(ReadBuses(buses));
    EK_RETURN_IF_ERROR(ReadUnits(units, costs));
    if (!along_branches) return absl::OkStatus();
    EK_RETURN_IF_ERROR(ReadLines("branch", kBranchStatus));
    EK_RETURN_IF_ERROR(ReadLines("dcline", kDcLineStatus));
    return WireAlongBranches(std::move(network_), sink_);
  }

 private:
  using Rows = std::span<const Row>;
  // A bus's index in `network_`, or none if it is isolated.
  using Place = std::optional<int>;

  // A matrix whose `columns`, in rising order, hold numbers that no code changes. In an open-ended
  // one all later columns are read too, and rows may differ in length.
  absl::StatusOr<Rows> Matrix(const std::string& field, const std::vector<int>& columns,
                              bool open_ended = false) const {
    const auto found = workspace_.variables.find(workspace_.prefix + field);
    if (found == workspace_.variables.end()) return Missing(field);
    const matlab::Variable& variable = found->second;
    for (const auto& [line, column] : variable.changes) {
      const bool read = !column || std::ranges::count(columns, *column) > 0 ||
                        (open_ended && *column > columns.back());
      if (read || variable.rows == nullptr) return MadeByCode(line, field);
    }
    const Rows rows = *variable.rows;
    if (rows.empty()) return Missing(field);
    for (const Row& row : rows) {
      if (!open_ended && row.values.size() != rows.front().values.size()) {
        return Error(row, field,
                     absl::StrCat("this row has ", row.values.size(),
                                  " columns, but the first has ", rows.front().values.size()));
      }
      for (const int column : columns) EK_RETURN_IF_ERROR(CheckNumber(row, field, column));
    }
    return rows;
  }

  absl::Status CheckNumber(const Row& row, const std::string& field, int column) const {
    if (column > row.values.size()) {
      return Error(row, field, absl::StrCat("column ", column, " is missing"));
    }
    if (!std::isnan(At(row, column))) return absl::OkStatus();
    return Error(row, field,
                 absl::StrCat("column ", column, " is not a number, in ", Source(row.line)));
  }

  absl::Status ReadBuses(Rows buses) {
    long double total = 0;
    for (const Row& bus : buses) {
      const bool isolated = At(bus, kBusType) == kIsolatedBus;
      const std::string number = NumberText(At(bus, kBusNumber));
      const Place place = isolated ? Place() : static_cast<int>(network_.buses.size());
      if (!places_.emplace(At(bus, kBusNumber), place).second) {
        return Error(bus, "bus", "bus " + number + " is listed twice");
      }
      if (isolated) continue;
      network_.buses.push_back({.number = number, .line = bus.line});
      total += static_cast<long double>(At(bus, kDemand)) + At(bus, kShunt);
      if (!std::isfinite(total)) return Error(bus, "bus", "Pd and Gs must be finite");
    }
    v1::Scenario settings;
    settings.mutable_total()->add_values(static_cast<double>(total));
    return sink_.Begin(std::move(settings));
  }

  absl::Status ReadUnits(Rows units, Rows costs) {
    int left_out = 0;
    for (size_t i = 0; i < units.size(); ++i) {
      EK_ASSIGN_OR_RETURN(const Place bus, FindBus(units[i], "gen", kGenBus));
      if (At(units[i], kGenStatus) <= 0 || !bus) {
        ++left_out;
      } else {
        network_.buses[*bus].units.push_back(static_cast<int>(network_.units.size()));
        network_.units.push_back(absl::StrCat("gen", i + 1));
        EK_RETURN_IF_ERROR(AddUnit(network_.units.back(), units[i], costs[i]));
      }
    }
    if (left_out == units.size()) return Error(units.front(), "gen", "no generator is in service");
    if (left_out > 0) {
      sink_.notes().push_back(
          absl::StrCat("Generators left out, as out of service or on an isolated bus: ", left_out,
                       " of ", units.size(), "."));
    }
    return absl::OkStatus();
  }

  // A case may have no lines of a kind.
  absl::Status ReadLines(const std::string& field, int status) {
    const auto found = workspace_.variables.find(workspace_.prefix + field);
    if (found == workspace_.variables.end() ||
        (found->second.changes.empty() && found->second.rows->empty())) {
      return absl::OkStatus();
    }
    EK_ASSIGN_OR_RETURN(const Rows lines, Matrix(field, {kFromBus, kToBus, status}));
    for (const Row& line : lines) {
      EK_ASSIGN_OR_RETURN(const Place from, FindBus(line, field, kFromBus));
      EK_ASSIGN_OR_RETURN(const Place to, FindBus(line, field, kToBus));
      if (At(line, status) > 0 && from && to) network_.lines.emplace_back(*from, *to);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Place> FindBus(const Row& row, const std::string& field, int column) const {
    const auto found = places_.find(At(row, column));
    if (found != places_.end()) return found->second;
    return Error(row, field, "there is no bus " + NumberText(At(row, column)));
  }

  absl::Status AddUnit(const std::string& name, const Row& unit, const Row& cost) {
    v1::Agent agent;
    agent.set_name(name);
    v1::Generator& generator = *agent.mutable_generator();
    generator.mutable_min()->add_values(At(unit, kMin));
    generator.mutable_max()->add_values(At(unit, kMax));
    EK_RETURN_IF_ERROR(ReadCost(name, cost, *generator.mutable_cost()));
    return sink_.Add(agent, unit.line, [&](std::string_view field) {
      return field.starts_with("generator.cost") ? cost.line : unit.line;
    });
  }

  absl::Status ReadCost(const std::string& name, const Row& row, v1::Cost& cost) const {
    const auto error = [&](const char* rule) {
      return Error(row, "gencost", absl::StrCat(AgentLabel(name), ": ", rule));
    };
    const bool piecewise = At(row, kModel) == kPiecewiseModel;
    if (!piecewise && At(row, kModel) != kPolynomialModel) {
      return error("the model must be 1 (piecewise linear) or 2 (polynomial)");
    }
    const double count = At(row, kCount);
    const double end = kFirstTerm + (piecewise ? 2 : 1) * count;
    if (count < 0 || count != std::floor(count) ||
        end - 1 > static_cast<double>(row.values.size())) {
      return error("NCOST must be a whole number, and the row must hold that many terms");
    }
    std::vector<double> terms;
    for (int column = kFirstTerm; column < end; ++column) {
      EK_RETURN_IF_ERROR(CheckNumber(row, "gencost", column));
      terms.push_back(At(row, column));
    }
    if (piecewise) {
      for (size_t i = 0; i < terms.size(); i += 2) {
        v1::Point& point = *cost.add_points();
        point.set_x(terms[i]);
        point.set_y(terms[i + 1]);
      }
      return absl::OkStatus();
    }
    // The highest power comes first.
    std::ranges::reverse(terms);
    while (terms.size() > 3 && terms.back() == 0) terms.pop_back();
    if (terms.size() > 3) return error("a polynomial cost must be at most quadratic");
    terms.resize(3);
    cost.mutable_constant()->add_values(terms[0]);
    cost.mutable_linear()->add_values(terms[1]);
    cost.mutable_quadratic()->add_values(terms[2]);
    return absl::OkStatus();
  }

  std::string Source(int line) const {
    std::string_view rest = text_;
    while (--line > 0) TakeLine(rest);
    return Quoted(Trim(TakeLine(rest)));
  }

  absl::Status Missing(const std::string& field) const {
    return ErrorAt(sink_.name(), 0,
                   absl::StrCat(workspace_.prefix, field,
                                " is missing or empty; dispatch needs a MATPOWER case with the "
                                "matrices bus, gen and gencost (the generators' costs)"));
  }

  absl::Status MadeByCode(int line, const std::string& field) const {
    return ErrorAt(
        sink_.name(), line,
        absl::StrCat(Source(line), " changes what dispatch reads of ", workspace_.prefix, field,
                     ", and code is not run; save the case as plain matrices, "
                     "with MATPOWER's savecase"));
  }

  absl::Status Error(const Row& row, const std::string& field, const std::string& rule) const {
    return ErrorAt(sink_.name(), row.line, absl::StrCat(workspace_.prefix, field, ": ", rule));
  }

  std::string_view text_;
  matlab::Workspace workspace_;
  AgentSink& sink_;
  PowerNetwork network_;
  // For each bus number, the bus's index.
  absl::flat_hash_map<double, Place> places_;
};

}  // namespace

absl::Status ReadMatpower(std::string_view text, bool along_branches, AgentSink& sink) {
  EK_ASSIGN_OR_RETURN(matlab::Workspace workspace, matlab::ReadWorkspace(text, sink.name()));
  return CaseReader(text, std::move(workspace), sink).Read(along_branches);
}

}  // namespace evenkeel::formats
