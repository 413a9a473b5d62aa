// Writes a plan as JSON or CSV. A *plan* is each agent's x in each period. It is written in pieces,
// so that a large one is never held twice.

#ifndef EVENKEEL_FORMATS_PLAN_H_
#define EVENKEEL_FORMATS_PLAN_H_

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "evenkeel/v1/result.pb.h"
#include "formats/text/file.h"

namespace evenkeel::formats {

// A view of each agent's name and x, wherever they are kept.
struct Plan {
  struct Row {
    std::string_view name;
    // One value a period. Empty for an agent that has no setpoint.
    std::span<const double> x;
  };

  // A view of `result.agents`. The result must outlive it.
  static Plan Of(const v1::Result& result);

  // The same view without the rows at these rising indices.
  Plan Without(std::span<const size_t> hidden) const;

  size_t size = 0;
  std::function<Row(size_t)> row;
};

// Writes one line of JSON: `summary`, which must have no agents, with the plan's rows as its
// agents.
absl::Status WriteResultJson(const v1::Result& summary, const Plan& plan, const Sink& sink);

// A name as a cell. One that a spreadsheet would run as a formula gets an apostrophe in front.
std::string CsvCell(std::string_view name);

// The columns are agent, period and x.
absl::Status WritePlanCsv(const Plan& plan, const Sink& sink);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_PLAN_H_
