#include "agent/ledger/payment.h"

#include <algorithm>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "solver/base/check.h"

namespace evenkeel::agent {

std::optional<Payment> Payment::Plan(const QuantisedDevice& device, const runtime::Amounts& start,
                                     std::vector<Flow> flows) {
  EK_CHECK(start.shape() == device.shape());
  Payment payment;
  payment.start_ = start;
  payment.target_ = start;
  payment.owed_ = runtime::Amounts(start.shape());
  for (Flow& flow : flows) {
    if (!runtime::ValidAmounts(flow.out, start.shape())) return std::nullopt;
    runtime::Subtract(payment.target_, flow.out);
    // What the agent is to receive is the neighbour's debt.
    for (int64_t& amount : flow.out) amount = std::max<int64_t>(amount, 0);
    runtime::Add(payment.owed_, flow.out);
    if (!std::ranges::all_of(payment.owed_, runtime::InRange)) return std::nullopt;
    if (!runtime::AllZero(flow.out)) payment.debts_.push_back(std::move(flow));
  }
  const runtime::Amounts floor = device.Floor(start);
  for (size_t entry = 0; entry < start.size(); ++entry) {
    const int64_t target = payment.target_[entry];
    if (!runtime::InRange(target) || (device.capped() && target < floor[entry])) {
      return std::nullopt;
    }
  }
  return payment;
}

bool Payment::Advance(const Ledger& ledger, Links& links) {
  // Each entry is paid by itself, once all of its inflows are there. One period's flows may run
  // against another's, so waiting for all entries could leave two agents waiting for each other.
  absl::InlinedVector<bool, 8> arrived;
  for (size_t entry = 0; entry < target_.size(); ++entry) {
    arrived.push_back(ledger.holding()[entry] >= target_[entry] + owed_[entry]);
  }
  if (std::ranges::count(arrived, true) == 0) return false;
  for (Flow& debt : debts_) {
    runtime::Amounts amounts(target_.shape());
    for (size_t entry = 0; entry < target_.size(); ++entry) {
      if (arrived[entry]) amounts[entry] = std::exchange(debt.out[entry], 0);
    }
    if (runtime::AllZero(amounts)) continue;
    links.Give(debt.edge, amounts);
    runtime::Subtract(owed_, amounts);
  }
  for (size_t entry = 0; entry < target_.size(); ++entry) {
    EK_CHECK(!arrived[entry] || (owed_[entry] == 0 && ledger.holding()[entry] >= target_[entry]));
  }
  return std::ranges::count(arrived, false) == 0;
}

runtime::Amounts Payment::Change() const {
  runtime::Amounts change = target_;
  runtime::Subtract(change, start_);
  return change;
}

runtime::Amounts Payment::Usable(runtime::Amounts holding) const {
  for (size_t entry = 0; entry < holding.size(); ++entry) {
    holding[entry] = std::min(holding[entry], std::max(start_[entry], target_[entry]));
  }
  return holding;
}

}  // namespace evenkeel::agent
