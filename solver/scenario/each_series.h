// Finds the series of any message, so that a new field needs no code here.

#ifndef EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_
#define EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_

#include <functional>
#include <string>

#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::scenario {

// Visits each series that is set, with its dotted path, such as "generator.cost.linear". Lists of
// messages are not entered.
void ForEachSeries(google::protobuf::Message& message,
                   const std::function<void(const std::string&, v1::Series&)>& visit);

// Sets the fields on the way. Null if the path leads to no series.
v1::Series* SeriesAt(google::protobuf::Message& message, const std::string& path);

// Clears Series.later in the total and in all agents, for a cluster whose horizon is fixed.
void DropLater(v1::Scenario& scenario);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_
