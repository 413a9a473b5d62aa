// Converts between the types of solver/fit/rows and the messages of consensus.proto. Unless its
// comment says otherwise, a Decode function does not validate: the class that takes the value does.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_

#include <optional>
#include <string>
#include <vector>

#include "evenkeel/v1/consensus.pb.h"
#include "problems/team/numbers.h"
#include "solver/fit/rows/averaging.h"
#include "solver/fit/rows/certifier.h"
#include "solver/fit/rows/edge.h"

namespace evenkeel::problems::rows {

// The reverse of Put in numbers.h.
inline std::vector<double> Get(const Numbers& from) { return {from.begin(), from.end()}; }

// `size` is the number of coordinates of the model. Edge::Take checks a decoded move.
v1::RowsMessage::Move Encode(const math::rows::Move& move, size_t size);
math::rows::Move Decode(const v1::RowsMessage::Move& move);

v1::RowsMessage::Values Encode(const math::rows::Offer& offer);
math::rows::Offer Decode(const v1::RowsMessage::Values& values);

// The encoding is lossy: the sums of squares come back up to 5% smaller. Decode returns nullopt if
// the message is malformed.
v1::RowsCensus Encode(const math::rows::Census& census, const v1::Schema& schema);
std::optional<math::rows::Census> Decode(const v1::RowsCensus& census);

v1::RowsQuestion::Query Encode(const math::rows::Query& query);
math::rows::Query Decode(const v1::RowsQuestion::Query& query);

v1::RowsAnswer Encode(const math::rows::Evaluation& evaluation);
math::rows::Evaluation Decode(const v1::RowsAnswer& answer);

v1::RowsEdgeRecord Encode(const math::rows::Edge& edge, const v1::RowsMessage& last);
math::rows::Edge Decode(const v1::RowsEdgeRecord& record);

v1::RowsRoundRecord Encode(const math::rows::Averager::State& state);
math::rows::Averager::State Decode(const v1::RowsRoundRecord& record);

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_
