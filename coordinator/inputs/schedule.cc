#include "coordinator/inputs/schedule.h"

#include <algorithm>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "coordinator/ledger/distribution.h"
#include "runtime/machine/terms.h"
#include "runtime/machine/updates.h"
#include "solver/base/errors.h"
#include "solver/base/status_macros.h"

namespace evenkeel::coordinator {

Schedule::Schedule(const ClusterConfig& config, Books& books, MemberSessions& sessions,
                   std::vector<runtime::LogLine>& log, runtime::WallTime wall, runtime::Time now)
    : config_(config),
      books_(books),
      sessions_(sessions),
      log_(log),
      timetable_(books.terms()),
      clock_(wall, now),
      started_(now) {
  v1::Terms rolling = config.terms;
  if (config.calendar) *rolling.mutable_calendar() = *config.calendar;
  clock_.SetPace(scenario::Timetable(rolling).period_seconds(), now);
  EnterTotal();
}

void Schedule::Hear(const v1::Report& report, runtime::Time now) {
  const v1::LedgerRecord& ledger = books_.ledger();
  if (ledger.founded() && (report.ledger() != ledger.id() || !runtime::Rolls(ledger.terms())))
    return;
  if (report.has_moment())
    clock_.CatchUp(report.moment(), runtime::Timing(ledger.terms()).heartbeat, now);
  if (ledger.founded()) Roll(report.first_period(), now);
}

runtime::Time Schedule::Advance(runtime::Time now) {
  if (!books_.ledger().founded()) return runtime::kNever;
  if (!std::exchange(founded_, true)) {
    timetable_ = scenario::Timetable(books_.terms());
    EnterTotal();
  }
  if (config_.calendar && !timetable_.rolls()) OpenCalendar(now);
  if (!timetable_.rolls()) return runtime::kNever;
  if (!clock_.known()) FindTime(now);
  Roll(books_.first_period(), now);
  GuardFalls();
  return clock_.known() ? clock_.When(static_cast<double>(books_.first_period() + 1))
                        : runtime::kNever;
}

void Schedule::OpenCalendar(runtime::Time now) {
  // An agent of an earlier version would take every amount for one of period 0.
  for (const auto& [incarnation, member] : books_.members()) {
    const Sessions::Entry* entry = sessions_.Find(member.name());
    if (Retired(member) || (entry != nullptr && entry->report.can_roll())) continue;
    if (sessions_.ReportOf(member) != nullptr && !std::exchange(logged_old_version_, true)) {
      log_.push_back({runtime::Level::kWarning, member.name(),
                      "its version cannot roll, so the horizon stays fixed until it is upgraded"});
    }
    return;
  }
  const auto wall = std::chrono::floor<std::chrono::seconds>(clock_.Wall(now));
  const std::chrono::seconds start(config_.start.value_or(wall.count()));
  v1::Terms terms = books_.terms();
  *terms.mutable_calendar() = *config_.calendar;
  terms.mutable_calendar()->set_start(start.count());
  books_.SetTerms(terms);
  timetable_ = scenario::Timetable(terms);
  const double since = runtime::ToSeconds(clock_.Wall(now) - start) / timetable_.period_seconds();
  clock_.Set(config_.replay ? 0 : since, now);
  *books_.EditLedger().mutable_mark() = clock_.Mark(now);
}

void Schedule::FindTime(runtime::Time now) {
  // Members that have kept running know the time better than a wall clock that may have jumped, so
  // they get one silence to report. A ledger that was rebuilt from them has heard them already.
  const auto heard = [&](const Member* member) { return sessions_.ReportOf(*member) != nullptr; };
  const bool rebuilt = !books_.ledger().has_mark();
  if (!rebuilt && now - started_ < books_.timing().silence &&
      !std::ranges::all_of(books_.InOrder(), heard)) {
    return;
  }
  v1::ClockMark mark = books_.ledger().mark();
  if (rebuilt) {
    mark.set_wall(config_.replay ? clock_.Wall(now).count() : 0);
    mark.set_moment(static_cast<double>(books_.first_period()));
  }
  clock_.Resume(mark, books_.terms().calendar(), now);
}

void Schedule::Roll(int64_t least, runtime::Time now) {
  clock_.Reach(std::max(least, books_.first_period()), now);
  const int64_t first = clock_.known() ? clock_.Period(now) : least;
  const bool moves = first > books_.first_period();
  if (clock_.known() && (moves || !books_.ledger().has_mark())) {
    *books_.EditLedger().mutable_mark() = clock_.Mark(now);
  }
  if (!moves) return;
  GuardFalls();
  books_.MoveTo(first);
  sessions_.FollowHorizon();
  if (books_.ledger().has_total_patch()) {
    scenario::DropPast(first, timetable_.day(), *books_.EditLedger().mutable_total_patch());
  }
  EnterTotal();
}

void Schedule::EnterTotal() {
  const scenario::Forecast total = config_.TotalOf(books_.ledger());
  total_ = total.Window(books_.first_period(), books_.terms().periods());
  books_.SetTotal(config_.TotalIn(books_.ledger()));
  const auto missing = total.FirstMissing(books_.first_period(), books_.terms().periods());
  if (std::exchange(logged_data_end_, missing.has_value()) || !missing) return;
  log_.push_back(
      {runtime::Level::kWarning, runtime::kCoordinator,
       absl::StrCat("total has no data for period ", *missing, ", so earlier values stand in")});
}

bool Schedule::Withholds() const {
  const int64_t falls_at = books_.ledger().total_falls_at();
  return falls_at != 0 && falls_at < books_.first_period() + books_.terms().periods();
}

void Schedule::GuardFalls() {
  if (!runtime::IsCapped(books_.terms())) return;
  if (Withholds()) {
    // The fall stays in place while a member is in debt, or while an amount is still to be taken
    // back. It moves up to the first period that has such an amount.
    const auto owes = [](const auto& entry) { return entry.second.owes(); };
    if (std::ranges::any_of(books_.members(), owes)) return;
    const int64_t first = books_.first_period();
    const runtime::Amounts distributable = Distributable(books_);
    const std::span<const int64_t> free = distributable.pool(0);
    const auto from = free.begin() + std::max<int64_t>(books_.ledger().total_falls_at() - first, 0);
    const auto due = std::find_if(from, free.end(), [](int64_t amount) { return amount < 0; });
    if (due != free.end()) {
      if (due != from) books_.SetTotalFallsAt(first + (due - free.begin()));
      return;
    }
  } else if (!falls_unknown_) {
    return;
  }
  falls_unknown_ = false;
  books_.SetTotalFallsAt(NextFall());
}

int64_t Schedule::NextFall() const {
  // If the search is cut off, its last period counts as a fall, which is the safe side.
  constexpr int64_t kMostSearched = 100000;
  const scenario::Forecast total = config_.TotalOf(books_.ledger());
  const int64_t begin = books_.first_period() + books_.terms().periods();
  // Beyond its data the series repeats its last day, so one more day shows every fall.
  const int64_t last = std::max(begin, total.End()) + timetable_.day();
  for (int64_t period = begin; period <= last; ++period) {
    if (total.At(period) < total.At(period - 1) || period == begin + kMostSearched) return period;
  }
  return 0;
}

absl::StatusOr<v1::UpdateResponse> Schedule::SetTotal(const v1::UpdateRequest& request,
                                                      runtime::Time now) {
  const v1::LedgerRecord& ledger = books_.ledger();
  if (const v1::UpdateResponse* answer = runtime::FindAnswer(ledger.log(), request.id()))
    return *answer;
  EK_RETURN_IF_ERROR(runtime::CheckId(request));
  Advance(now);
  if (!ledger.founded() || !KnowsTime()) {
    return absl::UnavailableError("the coordinator is still waiting for its agents; try again");
  }
  EK_ASSIGN_OR_RETURN(const scenario::UpdateSpan span,
                      timetable_.SpanOf(request, books_.first_period(),
                                        timetable_.rolls() ? clock_.Moment(now) : 0));
  v1::SeriesPatch patch = ledger.total_patch();
  const absl::Status laid = scenario::LayOver(request.total(), span, timetable_.day(), patch);
  if (!laid.ok()) return UnderField("total", laid);
  EK_RETURN_IF_ERROR(config_.CheckTotal(request.total(), books_.terms().quantum()));

  v1::LedgerRecord& edited = books_.EditLedger();
  *edited.mutable_total_patch() = std::move(patch);
  edited.set_roster_digest(config_.Digest());
  edited.set_total_revision(ledger.total_revision() + 1);
  EnterTotal();
  falls_unknown_ = true;
  v1::UpdateResponse response;
  response.set_revision(ledger.total_revision());
  response.set_period(books_.first_period());
  runtime::NoteAnswer(request.id(), response, *edited.mutable_log());
  return response;
}

bool Schedule::Lags(runtime::Time now) const {
  return timetable_.rolls() && (!clock_.known() || clock_.Period(now) > books_.first_period());
}

void Schedule::FillDirective(runtime::Time now, v1::Directive& directive) const {
  if (timetable_.rolls() && clock_.known()) directive.set_moment(clock_.Moment(now));
}

void Schedule::Describe(runtime::Time now, v1::ClusterStatus& status) const {
  const int64_t first = books_.first_period();
  status.set_period(first);
  status.set_period_hours(books_.terms().period_hours());
  status.set_total_revision(books_.ledger().total_revision());
  if (!timetable_.rolls()) return;
  status.set_start(timetable_.Text(static_cast<double>(first)));
  if (clock_.known()) status.set_time(timetable_.Text(clock_.Moment(now)));
  status.set_timezone(books_.terms().calendar().timezone());
  status.set_speed(timetable_.speed());
  const scenario::Forecast total = config_.TotalOf(books_.ledger());
  if (const auto missing = total.FirstMissing(first, books_.terms().periods())) {
    v1::DataEnd& end = *status.add_data_ends();
    end.set_field("total");
    end.set_period(*missing);
  }
}

}  // namespace evenkeel::coordinator
