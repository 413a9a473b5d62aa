// The kinds of problem: allocation, fit, network and projection.
//
// Each kind has a folder here, whose kind.cc defines one ProblemKind, and one row in the table of
// kinds.cc. Reading, `check`, `solve` and the clusters all find a kind through that table.

#ifndef EVENKEEL_PROBLEMS_KINDS_H_
#define EVENKEEL_PROBLEMS_KINDS_H_

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "problems/facts.h"
#include "problems/input.h"
#include "problems/read_context.h"
#include "problems/solve.h"

namespace evenkeel::problems {

struct TeamKind;

// Where a solution holds its answer, which decides how it is printed.
enum class AnswerForm {
  // Each agent's x in each period: Solution::plan, or `agents` in a cluster's result.
  kPlan,
  // A linear model: `weights`, `intercept` and `schema`.
  kWeights,
  // The flows' rates in `agents`, and `links`.
  kRates,
  // `point`.
  kPoint,
};

// The fields that a kind takes, as names with spaces between them. All others are refused. Every
// kind also takes an agent's name, and problem, method, tolerance, max_steps, time_limit, seed,
// threads, topology and heartbeat.
struct KindFields {
  // The fields of a scenario, and of an agent, that this kind claims. Several kinds may claim one.
  const char* scenario = "";
  const char* agent = "";
  // Fields of a scenario that it takes without claiming them.
  const char* shared = "";
  // Whether it takes every field that no kind claims. An allocation does, so that a new device or
  // setting needs no entry in a list.
  bool all_unclaimed = false;
};

struct ProblemKind {
  // The value of `problem` in a scenario.
  const char* name;
  KindFields fields;
  // Whether it has data files, of which only Reading::kProblem is sure to load all.
  bool has_data_files = false;
  AnswerForm answer;

  // Applies the flags to a scenario as it was written, checks it, and fills in its defaults.
  // `notes` are those of reading its text. Errors are InvalidArgument, and are placed.
  absl::StatusOr<Input> (*read)(const ReadContext& context, v1::Scenario scenario,
                                std::vector<std::string> notes);
  // Notes on settings that the chosen method ignores, for the commands that run that method. Null
  // if `read` makes all notes.
  std::vector<std::string> (*unused_settings)(const v1::Scenario& scenario) = nullptr;
  // What `check` says of a whole input with its data, between the problem's name and the notes.
  std::vector<Fact> (*describe)(const Input& input);
  // The kind's own part of problems::Solve, which adds the method, the input's notes, the counts
  // that are zero, and the caller's reason for a stop.
  absl::StatusOr<Solution> (*solve)(const Input& input, const SolveHooks& hooks);
  // How a cluster solves this scenario. Null for a kind whose cluster trades over a ledger.
  const TeamKind& (*team)(const v1::Scenario& scenario) = nullptr;
};

// The table. Its first row is the kind of a scenario that names none.
std::span<const ProblemKind* const> ProblemKinds();

// Null for an unknown name. The empty name gives the first row.
const ProblemKind* FindKind(std::string_view name);

// The scenario's `problem` must be empty, or have passed CheckProblemKind.
const ProblemKind& KindOf(const v1::Scenario& scenario);

// A FieldError that lists the known kinds, unless `name` is one of them.
absl::Status CheckProblemKind(const std::string& name);

// Whether the kind takes this field of a scenario's top level.
bool Takes(const ProblemKind& kind, std::string_view field);

// Refuses the fields that the scenario's kind does not take: in the flags, at the top level and in
// the agents. Call it before the flags are applied. The error is placed.
absl::Status CheckFieldsApply(const ReadContext& context, const v1::Scenario& scenario);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_KINDS_H_
