// Between the mathematics of a fit by rows and its messages.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "evenkeel/v1/consensus.pb.h"
#include "solver/fit/rows/averaging.h"
#include "solver/fit/rows/edge.h"
#include "solver/fit/rows/referee.h"

namespace evenkeel::team::rows {

using Numbers = google::protobuf::RepeatedField<double>;

inline void Put(std::span<const double> from, Numbers* to) { to->Assign(from.begin(), from.end()); }
inline std::vector<double> Get(const Numbers& from) { return {from.begin(), from.end()}; }

// `size` is that of a model. Edge::Take checks what is decoded.
v1::RowsMessage::Move Encode(const consensus::Move& move, size_t size);
consensus::Move Decode(const v1::RowsMessage::Move& move);

v1::RowsMessage::Values Encode(const consensus::Offer& offer);
consensus::Offer Decode(const v1::RowsMessage::Values& values);

// The squares come back up to 5% smaller. None if it is malformed.
v1::RowsCensus Encode(const consensus::Census& census, const v1::Schema& schema);
std::optional<consensus::Census> Decode(const v1::RowsCensus& census);

v1::RowsQuestion::Query Encode(const consensus::Query& query);
consensus::Query Decode(const v1::RowsQuestion::Query& query);

v1::RowsAnswer Encode(const consensus::Evaluation& evaluation);
consensus::Evaluation Decode(const v1::RowsAnswer& answer);

v1::RowsEdgeRecord Encode(const consensus::Edge& edge, const v1::RowsMessage& last);
consensus::Edge Decode(const v1::RowsEdgeRecord& record);

v1::RowsRoundRecord Encode(const consensus::Averager::State& state);
consensus::Averager::State Decode(const v1::RowsRoundRecord& record);

}  // namespace evenkeel::team::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_CODEC_H_
