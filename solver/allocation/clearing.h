// A *clearing* finds the price at which the agents' demands add up to a given amount, and tells
// each agent its share. No agent shows its costs: it only answers questions about them.
//
// The agents form a tree. Each agent is a *Bidder*, and the root is also the *Auctioneer*, which
// chooses the questions. In one *sweep* a Question travels down the tree, and the answers are added
// up on their way back into one Tally. The last message down is the *award*, from which each bidder
// works out its own share. The protocol that carries these knows nothing of their meaning.
//
// There are two kinds of clearing behind these interfaces: price_clearing.h where all periods are
// independent, and interior_auctioneer.h where some device couples its periods.

#ifndef EVENKEEL_SOLVER_ALLOCATION_CLEARING_H_
#define EVENKEEL_SOLVER_ALLOCATION_CLEARING_H_

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "solver/allocation/certificate.h"
#include "solver/allocation/device.h"

namespace evenkeel::math {

// A question or an award. Each kind of clearing defines its own kinds and their values. The values
// may be infinite, but are never NaN.
struct Question {
  int kind = 0;
  std::vector<double> values;
};

// The answer of one agent, or of a subtree. Values may be infinite, but are never NaN, and no sum
// mixes infinities of both signs.
struct Tally {
  std::vector<double> sums;
  std::vector<double> maxima;

  // Combines element by element. False, with nothing changed, if the lengths differ.
  [[nodiscard]] bool Add(const Tally& other);
};

// One agent's side of one clearing. `device` must outlive it.
class Bidder {
 public:
  static std::unique_ptr<Bidder> For(const Device& device, const Market& market);
  virtual ~Bidder() = default;

  // The answer to the question that opens every clearing, and so need not be sent.
  virtual Tally Open() = 0;
  // Returns nothing if the question is malformed.
  virtual std::optional<Tally> Answer(const Question& question) = 0;
  // What this agent is to use of the pool in each period, given ClearingResult::award. Returns
  // nothing if the award is malformed.
  virtual std::optional<std::vector<double>> Target(const Question& award) = 0;
};

// What the auctioneer knows at the end of a clearing.
struct ClearingResult {
  enum class Kind {
    // The targets add up to the amount, up to rounding; under kAtMost, to no more than that.
    kBalanced,
    // In some period the devices' limits cannot meet the amount. The targets come nearest.
    kShortfall,
    // No plan is cheapest, or a tally was malformed. There is no award.
    kUnbounded,
  };
  Kind kind = Kind::kBalanced;
  Question award;
  // One price for each period. It is finite, and allowed by every device, so that each DualTerm is
  // finite.
  std::vector<double> price;
  // Present only if some device has a coupling. It then takes the place of the dual terms.
  std::optional<Proof> proof;
};

// Whether the award is one of a clearing in which some device has a coupling.
bool IsCoupledAward(const Question& award);

// InvalidArgument if a device with a coupling cannot take part in this market.
absl::Status CheckTakesCoupling(const Market& market, bool by_trades_alone);

// The root's side of one clearing. Whatever the tallies hold, it ends after a bounded number of
// sweeps.
class Auctioneer {
 public:
  // Shares `amount`, one value a period, among the bidders whose Open() tallies make `opening`.
  static std::unique_ptr<Auctioneer> For(const Market& market, std::span<const double> amount,
                                         const Tally& opening);
  virtual ~Auctioneer() = default;

  // The next question, or none once the result is known.
  virtual std::optional<Question> Ask() = 0;
  // Takes the sum of all answers to the last question.
  virtual void Hear(const Tally& tally) = 0;
  // Final once Ask() returns no question.
  virtual const ClearingResult& result() const = 0;
};

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_CLEARING_H_
