#include "formats/series/timeline.h"

#include <algorithm>
#include <optional>
#include <set>

#include "absl/strings/str_cat.h"
#include "formats/series/row_stamps.h"
#include "formats/series/spacing.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::formats {
namespace {

// A row with its beginning as a wall clock shows it, before any time zone is applied.
struct ClockRow {
  const StampedRow* stamped;
  absl::CivilSecond begin;
};

// Returns the file's days under one order of day and month, or none if that order makes a date
// impossible.
std::set<absl::CivilDay> DaysOf(const RowStamps& stamps, bool month_first) {
  std::set<absl::CivilDay> days;
  for (const StampedRow& row : stamps.rows) {
    const std::optional<absl::CivilDay> day = row.range.from.date->Day(month_first);
    if (!day) return {};
    days.insert(*day);
  }
  return days;
}

// Decides whether 01/02/2024 is in January. The file's own dates decide if they can, and otherwise
// the scenario's `start` does.
absl::StatusOr<bool> MonthComesFirst(const Sheet& sheet, const RowStamps& stamps,
                                     const scenario::Horizon& horizon,
                                     std::vector<std::string>& notes) {
  const auto differs = std::ranges::find_if(stamps.rows, [](const StampedRow& row) {
    return row.range.from.date && row.range.from.date->Day(false) != row.range.from.date->Day(true);
  });
  if (differs == stamps.rows.end()) return false;
  const std::set<absl::CivilDay> usual = DaysOf(stamps, false);
  const std::set<absl::CivilDay> swapped = DaysOf(stamps, true);
  if (usual.empty() || swapped.empty()) return !swapped.empty();
  const auto unbroken = [](const auto& days) {
    return *days.rbegin() - *days.begin() < days.size();
  };
  if (unbroken(usual) != unbroken(swapped)) return unbroken(swapped);
  if (horizon.start) {
    const absl::CivilDay day = absl::ToCivilDay(*horizon.start, horizon.zone);
    if (usual.contains(day) != swapped.contains(day)) {
      notes.push_back(absl::StrCat(sheet.path, ": dates are read with the ",
                                   usual.contains(day) ? "day" : "month",
                                   " first, since only then do they include the start."));
      return swapped.contains(day);
    }
  }
  const scenario::WrittenDate& date = *differs->range.from.date;
  return ErrorAt(
      sheet.path, differs->row->line,
      absl::StrCat("the date is ambiguous: it could be ", absl::FormatCivilTime(*date.Day(false)),
                   " or ", absl::FormatCivilTime(*date.Day(true)),
                   "; write dates in one of these forms, or give a start on one of them"));
}

class TimelineMaker {
 public:
  TimelineMaker(const Sheet& sheet, const RowStamps& stamps, const scenario::Horizon& horizon,
                bool month_first)
      : sheet_(sheet),
        stamps_(stamps),
        horizon_(horizon),
        zone_(stamps.zone.value_or(horizon.zone)),
        month_first_(month_first) {
    timeline_.dated = stamps.rows.front().range.from.date.has_value();
  }

  absl::StatusOr<Timeline> Make() && {
    EK_RETURN_IF_ERROR(CheckClocksAgree());
    EK_ASSIGN_OR_RETURN(std::vector<ClockRow> rows, timeline_.dated ? DatedRows() : RowsOfOneDay());
    // The rows must run forwards, since their order tells the two passes of a repeated hour apart.
    if (rows.front().begin > rows.back().begin) std::ranges::reverse(rows);
    const bool daily = std::ranges::all_of(rows, [&](const ClockRow& row) {
      const std::optional<int> time = row.stamped->range.from.time;
      return !time || (*time == 0 && rows.size() > 1 && !stamps_.mark_ends);
    });
    for (const ClockRow& row : rows) EK_RETURN_IF_ERROR(Add(row, daily));
    if (timeline_.stretches.empty()) return Refuse(rows.front(), "the clocks skip this time");
    std::ranges::stable_sort(timeline_.stretches, {}, &Stretch::begin);
    FillLengths(timeline_.stretches, horizon_.length, stamps_.mark_ends);
    return std::move(timeline_);
  }

 private:
  absl::Status Refuse(const ClockRow& row, std::string_view rule) const {
    return ErrorAt(sheet_.path, row.stamped->row->line, rule);
  }

  // A time with an offset and one without cannot be compared, unless the scenario has a `timezone`.
  absl::Status CheckClocksAgree() const {
    if (horizon_.has_timezone) return absl::OkStatus();
    const auto zoned = [&](const StampedRow& row) { return stamps_.zone || row.range.from.offset; };
    const bool expected = horizon_.start ? horizon_.start_has_offset : zoned(stamps_.rows.front());
    for (const StampedRow& row : stamps_.rows) {
      if (zoned(row) == expected || !timeline_.dated) continue;
      return Refuse({&row}, absl::StrCat("the time has ", expected ? "no" : "an",
                                         " offset, unlike ", horizon_.start ? "start" : "the first",
                                         "; give the scenario a timezone"));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<absl::CivilSecond> Civil(const StampedRow& row,
                                          const scenario::Stamp& stamp) const {
    const std::optional<absl::CivilDay> day = stamp.date->Day(month_first_);
    if (!day) return Refuse({&row}, "the calendar has no such date, or the file mixes two orders");
    return absl::CivilSecond(*day) + stamp.time.value_or(0);
  }

  absl::StatusOr<std::vector<ClockRow>> DatedRows() const {
    std::vector<ClockRow> rows;
    for (const StampedRow& row : stamps_.rows) {
      EK_ASSIGN_OR_RETURN(const absl::CivilSecond begin, Civil(row, row.range.from));
      rows.push_back({&row, begin});
    }
    return rows;
  }

  // Times without dates are taken to be on the start's day, and may run past midnight once.
  absl::StatusOr<std::vector<ClockRow>> RowsOfOneDay() const {
    absl::CivilDay day = absl::ToCivilDay(horizon_.start.value_or(absl::UnixEpoch()), zone_);
    std::vector<ClockRow> rows;
    for (const StampedRow& stamped : stamps_.rows) {
      const auto on_day = [&] { return absl::CivilSecond(day) + *stamped.range.from.time; };
      // A step back of less than an hour is a change of the clocks, not a new day.
      if (!rows.empty() && rows.back().begin - on_day() >= 3600) ++day;
      rows.push_back({&stamped, on_day()});
      if (rows.back().begin - rows.front().begin > 24 * 3600) {
        return Refuse(rows.back(), "the times do not rise through one day; give each its date");
      }
    }
    return rows;
  }

  absl::TimeZone ZoneOf(const scenario::Stamp& stamp) const {
    return stamp.offset ? absl::FixedTimeZone(*stamp.offset) : zone_;
  }

  absl::Status Add(const ClockRow& row, bool daily) {
    const scenario::StampRange& range = row.stamped->range;
    const absl::TimeZone zone = ZoneOf(range.from);
    const absl::TimeZone::TimeInfo moment = zone.At(row.begin);
    // The end of a row may be given by the clock as it was before it jumped.
    const bool at_jump = stamps_.mark_ends && moment.pre == moment.trans;
    if (moment.kind == moment.SKIPPED && !daily && !at_jump) {
      timeline_.skipped.push_back(row.stamped->row);
      return absl::OkStatus();
    }
    const bool again = moment.kind == moment.REPEATED && !repeated_.insert(row.begin).second;
    Stretch stretch = {.begin = again ? moment.post : moment.pre, .row = row.stamped->row};
    stretch.end = daily ? zone.At(absl::CivilDay(row.begin) + 1).pre : stretch.begin;
    if (range.to) {
      EK_ASSIGN_OR_RETURN(stretch.end, End(row, stretch.begin));
    }
    timeline_.stretches.push_back(stretch);
    return absl::OkStatus();
  }

  // Returns the first moment after `begin` that the row's end stamp can stand for.
  absl::StatusOr<absl::Time> End(const ClockRow& row, absl::Time begin) const {
    const auto& [from, to] = row.stamped->range;
    absl::CivilSecond end = absl::CivilSecond(absl::CivilDay(row.begin)) + to->time.value_or(0);
    if (to->date) {
      EK_ASSIGN_OR_RETURN(end, Civil(*row.stamped, *to));
    }
    // Ranges such as 00:00 - 00:14 and 00:00:00 - 00:14:59 include their last minute or second.
    if (end.second() == 59) {
      ++end;
    } else if (end.minute() % 15 == 14 && row.begin.minute() % 15 == 0) {
      end += 60;
    }
    const absl::TimeZone zone = ZoneOf(to->offset || !from.offset ? *to : from);
    for (int days = 0; days < (to->date ? 1 : 2); ++days, end += int64_t{24} * 3600) {
      const absl::TimeZone::TimeInfo moment = zone.At(end);
      // Across a change of the clocks, "02:00 - 03:00" means one hour, counted by the clock at its
      // beginning.
      const absl::Time plain = begin + absl::Seconds(end - row.begin);
      const bool brief = !to->offset && plain > begin && plain <= begin + absl::Hours(1);
      if (brief && (moment.pre <= begin || plain < moment.pre)) return plain;
      if (moment.pre > begin) return moment.pre;
      if (moment.post > begin) return moment.post;
    }
    return Refuse(row, "the interval does not end after it begins");
  }

  const Sheet& sheet_;
  const RowStamps& stamps_;
  const scenario::Horizon& horizon_;
  absl::TimeZone zone_;
  bool month_first_;
  // The times seen so far within hours that occur twice, when the clocks go back.
  std::set<absl::CivilSecond> repeated_;
  Timeline timeline_;
};

}  // namespace

absl::StatusOr<Timeline> MakeTimeline(const Sheet& sheet, const scenario::Horizon& horizon,
                                      std::vector<std::string>& notes) {
  EK_ASSIGN_OR_RETURN(const RowStamps stamps, ReadRowStamps(sheet, horizon));
  if (stamps.rows.empty()) return Timeline();
  EK_ASSIGN_OR_RETURN(const bool month_first, MonthComesFirst(sheet, stamps, horizon, notes));
  return TimelineMaker(sheet, stamps, horizon, month_first).Make();
}

}  // namespace evenkeel::formats
