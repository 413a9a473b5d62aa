// Counts the messages and bytes that a fit by rows would send on a cluster, while `solve` runs it
// in one process.

#ifndef EVENKEEL_PROBLEMS_FIT_ROWS_TRAFFIC_H_
#define EVENKEEL_PROBLEMS_FIT_ROWS_TRAFFIC_H_

#include <cstdint>
#include <string>

#include "solver/fit/rows/local_run.h"

namespace evenkeel::problems::rows {

// It counts whole envelopes, both the method's own and those that carry the vectors of a check for
// optimality. A real cluster sends more: its start, its heartbeats, and repeats after losses.
class Traffic final : public math::rows::Meter {
 public:
  // `size` is the number of coordinates of the model. `name` stands in for the sender and the
  // receiver of each envelope, whose names count towards its size.
  Traffic(size_t size, std::string name) : size_(size), name_(std::move(name)) {}

  int64_t messages() const { return messages_; }
  int64_t bytes() const { return bytes_; }

  // Counts `copies` envelopes, each with a body of `body` bytes.
  void Count(size_t body, int copies = 1);

  void Moved(uint64_t moves, const math::rows::Move& move) override;
  void Offered(int64_t round, const math::rows::Offer& offer, int neighbours) override;
  void Replied(int64_t round, const math::rows::Offer& reply) override;
  void Checked(std::span<const double> estimate, const math::rows::Query& query,
               const math::rows::Evaluation& evaluation) override;

 private:
  const size_t size_;
  const std::string name_;
  int64_t messages_ = 0;
  int64_t bytes_ = 0;
  // The sizes of the last body and of its envelope. They are cached because most bodies are as long
  // as the one before.
  size_t body_ = 0;
  size_t envelope_ = 0;
};

}  // namespace evenkeel::problems::rows

#endif  // EVENKEEL_PROBLEMS_FIT_ROWS_TRAFFIC_H_
