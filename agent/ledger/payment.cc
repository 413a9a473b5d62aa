#include "agent/ledger/payment.h"

#include <algorithm>
#include <utility>

namespace evenkeel::agent {

std::optional<Payment> Payment::Plan(const QuantisedDevice& device, const runtime::Quanta& start,
                                     std::vector<Flow> flows) {
  Payment payment;
  payment.start_ = start;
  payment.target_ = start;
  payment.owed_.assign(start.size(), 0);
  for (Flow& flow : flows) {
    if (!runtime::ValidQuanta(flow.out, device.market().periods)) return std::nullopt;
    runtime::Subtract(payment.target_, flow.out);
    for (int64_t& amount : flow.out) amount = std::max<int64_t>(amount, 0);
    runtime::Add(payment.owed_, flow.out);
    if (!std::ranges::all_of(payment.owed_, runtime::InRange)) return std::nullopt;
    if (!runtime::AllZero(flow.out)) payment.debts_.push_back(std::move(flow));
  }
  const runtime::Quanta floor = device.Floor(start);
  for (size_t period = 0; period < start.size(); ++period) {
    const int64_t target = payment.target_[period];
    if (!runtime::InRange(target) || (device.capped() && target < floor[period]))
      return std::nullopt;
  }
  return payment;
}

bool Payment::Advance(const Ledger& ledger, Links& links) {
  // Each period is paid by itself, since its flows may run against those of another.
  absl::InlinedVector<bool, 8> covered;
  for (size_t period = 0; period < target_.size(); ++period) {
    covered.push_back(ledger.holding()[period] >= target_[period] + owed_[period]);
  }
  if (std::ranges::count(covered, true) == 0) return false;
  for (Flow& debt : debts_) {
    runtime::Quanta amounts(target_.size(), 0);
    for (size_t period = 0; period < target_.size(); ++period) {
      if (covered[period]) amounts[period] = std::exchange(debt.out[period], 0);
    }
    if (runtime::AllZero(amounts)) continue;
    links.Give(debt.edge, amounts);
    runtime::Subtract(owed_, amounts);
  }
  return std::ranges::count(covered, false) == 0;
}

runtime::Quanta Payment::Usable(runtime::Quanta holding) const {
  for (size_t period = 0; period < holding.size(); ++period) {
    holding[period] = std::min(holding[period], std::max(start_[period], target_[period]));
  }
  return holding;
}

}  // namespace evenkeel::agent
