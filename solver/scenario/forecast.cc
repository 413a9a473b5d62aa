#include "solver/scenario/forecast.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/status_macros.h"

namespace evenkeel::scenario {
namespace {

constexpr double kNotGiven = std::numeric_limits<double>::quiet_NaN();

int64_t PatchEnd(const v1::SeriesPatch& patch) {
  return patch.first_period() + patch.values_size();
}

// The patch's value for that period, or kNotGiven.
double PatchValue(const v1::SeriesPatch& patch, int64_t period) {
  if (period >= PatchEnd(patch)) return patch.has_rest() ? patch.rest() : kNotGiven;
  if (period < patch.first_period()) return kNotGiven;
  return patch.values(static_cast<int>(period - patch.first_period()));
}

// Makes the patch list exactly the periods from `begin` to `end`.
void Relist(int64_t begin, int64_t end, v1::SeriesPatch& patch) {
  google::protobuf::RepeatedField<double> values;
  for (int64_t period = begin; period < end; ++period) values.Add(PatchValue(patch, period));
  patch.mutable_values()->Swap(&values);
  patch.set_first_period(begin);
}

// Checks that an update's series is one number, or a list that fits its span.
absl::Status CheckUpdate(const v1::Series& series, const UpdateSpan& span) {
  const auto refuse = [](const auto&... parts) {
    return absl::InvalidArgumentError(absl::StrCat(parts...));
  };
  const int count = series.values_size();
  if (count == 0 || !series.file().empty() || !series.column().empty() || series.has_scale() ||
      !series.later().empty()) {
    return refuse("must be a number or a list, since a running cluster reads no files");
  }
  for (int index = 0; index < count; ++index) {
    if (std::isnan(series.values(index))) return refuse("value ", index + 1, " is not a number");
  }
  if (count == 1) return absl::OkStatus();
  if (span.until) return refuse("is a list, which ends by itself; leave out until");
  if (span.from + count <= span.now) {
    return refuse("ends with period ", span.from + count - 1, ", but it is period ", span.now);
  }
  if (span.from + count <= span.limit) return absl::OkStatus();
  return refuse("has ", count, " values, but only ", span.limit - span.from, " fit from period ",
                span.from);
}

}  // namespace

int64_t Forecast::DataEnd() const { return origin_ + data_.values_size() + data_.later_size(); }

int64_t Forecast::End() const {
  return patch_.has_rest() ? PatchEnd(patch_) : std::max(DataEnd(), PatchEnd(patch_));
}

std::optional<double> Forecast::Given(int64_t period) const {
  if (const double value = PatchValue(patch_, period); !std::isnan(value)) return value;
  if (DataEnd() == origin_ + 1) return data_.values(0);
  if (period < origin_ || period >= DataEnd()) return std::nullopt;
  const int index = static_cast<int>(period - origin_);
  return index < data_.values_size() ? data_.values(index)
                                     : data_.later(index - data_.values_size());
}

std::optional<double> Forecast::Before(int64_t period, int step) const {
  std::optional<int64_t> latest;
  for (const auto& [begin, end] :
       {std::pair(origin_, DataEnd()), std::pair(patch_.first_period(), PatchEnd(patch_))}) {
    // Jump straight to the last candidate before `end`, since `period` may lie far beyond it.
    int64_t earlier = period - (std::max<int64_t>(period - end, 0) / step + 1) * step;
    while (earlier >= begin && !Given(earlier)) earlier -= step;
    if (earlier >= begin) latest = std::max(latest.value_or(earlier), earlier);
  }
  return latest ? Given(*latest) : std::nullopt;
}

double Forecast::At(int64_t period) const {
  std::optional<double> value = Given(period);
  if (!value && day_ > 0) value = Before(period, day_);
  if (!value) value = Before(period, 1);
  return value.value_or(data_.values(0));
}

std::vector<double> Forecast::Window(int64_t first_period, int periods) const {
  std::vector<double> values(periods);
  for (int period = 0; period < periods; ++period) values[period] = At(first_period + period);
  return values;
}

std::optional<int64_t> Forecast::FirstMissing(int64_t first_period, int periods) const {
  for (int64_t period = first_period; period < first_period + periods; ++period) {
    if (!Given(period)) return period;
  }
  return std::nullopt;
}

absl::Status LayOver(const v1::Series& series, const UpdateSpan& span, int day,
                     v1::SeriesPatch& patch) {
  EK_RETURN_IF_ERROR(CheckUpdate(series, span));
  const bool list = series.values_size() > 1;
  // Up to a day of the past is kept from a list, since it may stand in for later periods.
  const int64_t oldest = span.now - day;
  const int64_t from = std::max(span.from, list ? oldest : span.now);
  const bool empty = patch.values().empty() && !patch.has_rest();
  const int64_t begin = empty ? from : std::clamp(patch.first_period(), oldest, from);
  if (!list && !span.until) {
    Relist(begin, from, patch);
    patch.set_rest(series.values(0));
    return absl::OkStatus();
  }
  const int64_t until = list ? span.from + series.values_size() : *span.until;
  Relist(begin, std::max(until, PatchEnd(patch)), patch);
  for (int64_t period = from; period < until; ++period) {
    patch.set_values(static_cast<int>(period - begin),
                     series.values(list ? static_cast<int>(period - span.from) : 0));
  }
  return absl::OkStatus();
}

void DropPast(int64_t first_period, int day, v1::SeriesPatch& patch) {
  const int64_t begin = std::min(first_period, PatchEnd(patch)) - std::max(day, 1);
  if (begin > patch.first_period()) Relist(begin, PatchEnd(patch), patch);
}

}  // namespace evenkeel::scenario
