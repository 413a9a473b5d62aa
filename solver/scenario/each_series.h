// Finds the fields of type v1::Series in any message by reflection, so that a new series needs no
// code to be read from a file, updated or moved with the horizon.

#ifndef EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_
#define EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_

#include <functional>
#include <string>

#include "evenkeel/v1/scenario.pb.h"

namespace evenkeel::scenario {

// Visits each series that is set, with its dotted path, such as "generator.cost.linear". The order
// is that of the field numbers. Repeated fields are not entered.
void ForEachSeries(google::protobuf::Message& message,
                   const std::function<void(const std::string&, v1::Series&)>& visit);

// The series at a dotted path. Creates it, and the messages on the way to it, where they are not
// set. Null if the path leads to no series.
v1::Series* SeriesAt(google::protobuf::Message& message, const std::string& path);

// Clears Series.later in the total and in all agents, for a cluster whose horizon is fixed.
void DropLater(v1::Scenario& scenario);

}  // namespace evenkeel::scenario

#endif  // EVENKEEL_SOLVER_SCENARIO_EACH_SERIES_H_
