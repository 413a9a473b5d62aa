#include "problems/team/totals.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace evenkeel::problems {
namespace {

bool WellFormed(const v1::Totals& totals, size_t size) {
  if (totals.strides_size() != totals.values_size()) return false;
  int64_t index = 0;
  for (const int32_t stride : totals.strides()) {
    index += stride;
    if (index < 0 || std::cmp_greater_equal(index, size)) return false;
  }
  return std::ranges::all_of(totals.values(), [](double value) { return std::isfinite(value); });
}

// Appends entries to a message, with each index as its difference from the one before.
class TotalsWriter {
 public:
  explicit TotalsWriter(v1::Totals& totals) : totals_(totals) {}

  void Add(size_t index, double value) {
    const auto at = static_cast<int32_t>(index);
    totals_.add_strides(at - std::exchange(last_, at));
    totals_.add_values(value);
  }

 private:
  v1::Totals& totals_;
  int32_t last_ = 0;
};

// Calls visit(index, value) for each entry of a well-formed message.
template <typename Visit>
void ForEachTotal(const v1::Totals& totals, const Visit& visit) {
  int32_t index = 0;
  for (int entry = 0; entry < totals.values_size(); ++entry) {
    index += totals.strides(entry);
    visit(static_cast<size_t>(index), totals.values(entry));
  }
}

}  // namespace

void SentTotals::Set(size_t index, double total) {
  if (values_[index] == total) return;
  values_[index] = total;
  changed_[index] = ++version_;
  if (log_.size() >= 2 * values_.size()) {
    std::erase_if(log_, [&](const Change& old) { return changed_[old.index] != old.version; });
  }
  log_.push_back({version_, static_cast<uint32_t>(index)});
}

v1::Totals SentTotals::Since(uint64_t version, size_t most) const {
  v1::Totals totals;
  totals.set_base(version);
  totals.set_version(version_);
  TotalsWriter writer(totals);
  auto change = std::ranges::upper_bound(log_, version, {}, &Change::version);
  for (size_t count = 0; change != log_.end(); ++change) {
    if (changed_[change->index] != change->version) continue;
    if (count++ == most) {
      totals.set_version(change->version - 1);
      break;
    }
    writer.Add(change->index, values_[change->index]);
  }
  return totals;
}

bool SentTotals::Load(const v1::Totals& saved) {
  if (!WellFormed(saved, values_.size()) || std::cmp_less(saved.version(), saved.values_size())) {
    return false;
  }
  // The record has no version for each entry, but lists them in the order of their changes. Giving
  // them the last versions before the saved one dates none too early, so Since misses no change.
  version_ = saved.version() - saved.values_size();
  ForEachTotal(saved, [&](size_t index, double value) {
    values_[index] = value;
    changed_[index] = ++version_;
    log_.push_back({version_, static_cast<uint32_t>(index)});
  });
  return true;
}

bool ReceivedTotals::Apply(const v1::Totals& totals,
                           const std::function<void(size_t, double)>& on_change) {
  if (totals.base() > version_ || totals.version() <= version_ ||
      !WellFormed(totals, values_.size())) {
    return false;
  }
  version_ = totals.version();
  ForEachTotal(totals, [&](size_t index, double value) {
    const double rise = value - std::exchange(values_[index], value);
    if (on_change && rise != 0) on_change(index, rise);
  });
  return true;
}

v1::Totals ReceivedTotals::Save() const {
  v1::Totals totals;
  totals.set_version(version_);
  TotalsWriter writer(totals);
  for (size_t index = 0; index < values_.size(); ++index) {
    if (values_[index] != 0) writer.Add(index, values_[index]);
  }
  return totals;
}

}  // namespace evenkeel::problems
