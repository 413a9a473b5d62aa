#include "problems/fit/rows/traffic.h"

#include "evenkeel/v1/protocol.pb.h"
#include "problems/fit/rows/codec.h"
#include "problems/team/team_config.h"

namespace evenkeel::problems::rows {

void Traffic::Count(size_t body, int copies) {
  if (body != body_ || envelope_ == 0) {
    v1::Envelope envelope;
    envelope.set_from(name_);
    envelope.set_to(name_);
    envelope.mutable_work()->set_tag(EpochTag(/*team=*/-1, /*epoch=*/0));
    envelope.mutable_work()->mutable_body()->resize(body);
    body_ = body;
    envelope_ = envelope.ByteSizeLong();
  }
  messages_ += copies;
  bytes_ += copies * static_cast<int64_t>(envelope_);
}

void Traffic::Moved(uint64_t moves, const math::rows::Move& move) {
  v1::RowsMessage message;
  message.set_number(moves);
  *message.mutable_move() = Encode(move, size_);
  Count(message.ByteSizeLong());
}

void Traffic::Offered(int64_t round, const math::rows::Offer& offer, int neighbours) {
  v1::RowsMessage message;
  message.set_number(round);
  *message.mutable_offer() = Encode(offer);
  Count(message.ByteSizeLong(), neighbours);
}

// A reply has the same size as an offer, so it is counted as one.
void Traffic::Replied(int64_t round, const math::rows::Offer& reply) { Offered(round, reply, 1); }

void Traffic::Checked(std::span<const double> estimate, const math::rows::Query& query,
                      const math::rows::Evaluation& evaluation) {
  v1::RowsAnswer answer;
  Put(estimate, answer.mutable_estimate());
  Count(answer.ByteSizeLong());
  v1::RowsQuestion question;
  *question.mutable_query() = Encode(query);
  Count(question.ByteSizeLong());
  Count(Encode(evaluation).ByteSizeLong());
}

}  // namespace evenkeel::problems::rows
