#include "formats/update_files.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "formats/series/series_files.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"
#include "solver/scenario/each_series.h"
#include "solver/scenario/timetable.h"

namespace evenkeel::formats {
namespace {

constexpr int64_t kEndless = std::numeric_limits<int64_t>::max();

// Every series that the request sets.
std::vector<v1::Series*> SeriesIn(v1::UpdateRequest& request) {
  std::vector<v1::Series*> all;
  scenario::ForEachSeries(
      request, [&](const std::string& /*path*/, v1::Series& one) { all.push_back(&one); });
  return all;
}

// Reads the files of one request. All its period numbers count from the cluster's current period.
class UpdateFileReader {
 public:
  UpdateFileReader(const v1::CurrentHorizon& current, const std::string& folder,
                   std::vector<std::string>& notes)
      : current_(current), folder_(folder), notes_(notes) {}

  absl::Status Read(v1::UpdateRequest& request) {
    EK_ASSIGN_OR_RETURN(horizon_, CurrentHorizon());
    if (!horizon_.start) return SeriesFiles(horizon_, notes_).Resolve(request, folder_);
    EK_ASSIGN_OR_RETURN(
        const std::optional<int64_t> from,
        RelativePeriod(request.has_period(), request.period(), request.time(), "from"));
    EK_ASSIGN_OR_RETURN(const std::optional<int64_t> until,
                        RelativePeriod(request.has_until_period(), request.until_period(),
                                       request.until(), "until"));
    std::vector<v1::Series*> all = SeriesIn(request);
    const bool numbers =
        std::ranges::any_of(all, [](auto* one) { return one->values_size() == 1; });
    std::erase_if(all, [](const v1::Series* series) { return series->file().empty(); });

    std::vector<Coverage> covers(all.size());
    int64_t first = from.value_or(0);
    for (size_t i = 0; i < all.size(); ++i) {
      EK_ASSIGN_OR_RETURN(covers[i], CoverageOf(*all[i]));
      if (!from) first = std::max(first, covers[i].first);
    }
    if (!from) request.set_period(current_.period() + first);
    // A list ends by itself, and the cluster refuses one that comes with `until`.
    if (!numbers) {
      request.clear_until();
      request.clear_until_period();
    }
    for (size_t i = 0; i < all.size(); ++i) {
      const std::string file = all[i]->file();
      EK_RETURN_IF_ERROR(ReadOne(*all[i], covers[i], first, until.value_or(kEndless)));
      if (all[i]->values_size() > 1) continue;
      // A list of one value would be read as a number that holds for good, so it needs an end.
      if (numbers) return ErrorAt(file, 0, "covers one period only, so send it by itself");
      request.set_until_period(current_.period() + first + 1);
    }
    return absl::OkStatus();
  }

 private:
  // The periods that a file covers whole. One without time stamps has only `rows`.
  struct Coverage {
    int64_t first = 0;
    int64_t end = 0;
    int64_t rows = 0;
  };

  absl::StatusOr<scenario::Horizon> CurrentHorizon() const {
    v1::Scenario scenario;
    scenario.set_periods(current_.periods());
    scenario.set_period_hours(current_.period_hours());
    scenario.set_timezone(current_.timezone());
    scenario.set_start(current_.start());
    return scenario::MakeHorizon(scenario);
  }

  int64_t PeriodOf(absl::Time time) const {
    return absl::Floor(time - *horizon_.start, horizon_.length) / horizon_.length;
  }

  // The period that the request gives by its absolute number or by a time. None if it gives
  // neither.
  absl::StatusOr<std::optional<int64_t>> RelativePeriod(bool numbered, int64_t period,
                                                        const std::string& time,
                                                        const char* name) const {
    constexpr int64_t kFarthest = 1'000'000;
    if (!numbered && time.empty()) return std::nullopt;
    if (!numbered) {
      EK_ASSIGN_OR_RETURN(const scenario::WrittenTime written,
                          scenario::ParseTime(time, horizon_.zone, name));
      period = current_.period() + PeriodOf(written.time);
    }
    if (period < current_.period() - kFarthest || period > current_.period() + kFarthest) {
      return FieldError(name, "is too far from now");
    }
    return period - current_.period();
  }

  absl::StatusOr<Coverage> CoverageOf(const v1::Series& series) const {
    int column = 0;
    if (!absl::SimpleAtoi(series.column(), &column)) column = 0;
    // These notes are dropped, since ReadOne reads the file again and makes the same ones.
    std::vector<std::string> notes;
    EK_ASSIGN_OR_RETURN(const auto sheet, ReadSheet(std::filesystem::path(folder_) / series.file(),
                                                    std::max(column, 0), notes));
    EK_ASSIGN_OR_RETURN(const Timeline timeline, MakeTimeline(*sheet, horizon_, notes));
    if (timeline.stretches.empty())
      return Coverage{.rows = static_cast<int64_t>(sheet->rows.size())};
    return Coverage{.first = PeriodOf(timeline.stretches.front().begin - absl::Microseconds(1)) + 1,
                    .end = PeriodOf(timeline.stretches.back().end)};
  }

  // Replaces the series' file by its values from `first` up to `until`. A gap is an error within a
  // horizon's length from `first`. A later one ends the series.
  absl::Status ReadOne(v1::Series& series, const Coverage& cover, int64_t first, int64_t until) {
    if (until <= first) return FieldError("until", "is not after the first period of the files");
    const int64_t count = std::min(cover.rows > 0 ? first + cover.rows : cover.end, until) - first;
    const int64_t taken = std::max<int64_t>(
        std::min(count, horizon_.periods + scenario::kMostPeriodsAhead - first), 1);
    scenario::Horizon window = horizon_;
    window.start = *horizon_.start + first * horizon_.length;
    window.periods =
        static_cast<int>(cover.rows > 0 ? taken : std::min<int64_t>(taken, horizon_.periods));
    window.later = static_cast<int>(taken) - window.periods;
    window.open_ended = true;
    EK_RETURN_IF_ERROR(SeriesFiles(window, notes_).Resolve(series, folder_));
    series.mutable_values()->MergeFrom(series.later());
    series.clear_later();
    return absl::OkStatus();
  }

  const v1::CurrentHorizon& current_;
  const std::string& folder_;
  std::vector<std::string>& notes_;
  scenario::Horizon horizon_;
};

}  // namespace

bool NamesFiles(v1::UpdateRequest request) {
  return std::ranges::any_of(SeriesIn(request),
                             [](const v1::Series* series) { return !series->file().empty(); });
}

absl::Status ReadUpdateFiles(const v1::CurrentHorizon& current, const std::string& folder,
                             v1::UpdateRequest& request, std::vector<std::string>& notes) {
  return UpdateFileReader(current, folder, notes).Read(request);
}

}  // namespace evenkeel::formats
