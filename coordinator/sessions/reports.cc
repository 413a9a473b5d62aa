#include "coordinator/sessions/reports.h"

#include <algorithm>
#include <cmath>

#include "runtime/machine/horizon.h"
#include "runtime/machine/proof.h"
#include "runtime/machine/terms.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kLongestText = 1000;

}  // namespace

bool ValidReport(const v1::Report& report, const v1::LedgerRecord& ledger) {
  if (report.address().size() > kLongestText || !runtime::AllFinite(report.fallback_need()))
    return false;
  if (!runtime::ValidPeriod(report.first_period()) || !runtime::ValidMoment(report.moment()))
    return false;
  if (report.ledger() != ledger.id()) return true;
  if (report.first_period() != 0 && !runtime::Rolls(ledger.terms())) return false;
  const int periods = ledger.terms().periods();
  const int entries = static_cast<int>(runtime::ShapeOf(ledger.terms()).entries());
  const auto empty_or = [](int size, const auto& field) {
    return field.empty() || field.size() == size;
  };
  const auto valid_account = [&](const v1::Account& account) {
    return empty_or(entries, account.given().amounts()) &&
           empty_or(entries, account.received().amounts());
  };
  const auto valid_miss = [](const v1::Miss& miss) {
    return miss.amount() > 0 && miss.amount() < math::kInfinity &&
           miss.field().size() <= kLongestText;
  };
  if (report.misses_size() > periods || !std::ranges::all_of(report.misses(), valid_miss) ||
      !runtime::ValidProof(report.finding().proof())) {
    return false;
  }
  return ledger.founded() && report.holding_size() == entries && empty_or(periods, report.x()) &&
         empty_or(entries, report.spare()) && empty_or(periods, report.charge()) &&
         runtime::AllFinite(report.charge()) && report.used_size() == report.x_size() &&
         empty_or(periods, report.finding().price()) && runtime::AllFinite(report.x()) &&
         runtime::AllFinite(report.used()) && runtime::AllFinite(report.finding().price()) &&
         std::isfinite(report.cost()) && report.dual() < math::kInfinity &&
         report.trouble().size() <= kLongestText &&
         std::all_of(report.closed().begin(), report.closed().end(), valid_account);
}

void MoveReport(int64_t first_period, v1::Report& report) {
  const int64_t periods = first_period - report.first_period();
  if (periods <= 0) return;
  report.set_first_period(first_period);
  report.set_unsettled(true);
  report.clear_misses();
  runtime::Shift(*report.mutable_holding(), periods);
  runtime::Shift(*report.mutable_spare(), periods);
  runtime::Shift(*report.mutable_fallback_need(), periods);
  runtime::Shift(*report.mutable_x(), periods);
  runtime::Shift(*report.mutable_charge(), periods);
  runtime::Shift(*report.mutable_used(), periods);
  runtime::Shift(*report.mutable_finding()->mutable_price(), periods);
  for (auto& transfer : *report.mutable_in_flight())
    runtime::Shift(*transfer.mutable_amounts(), periods);
  for (v1::Account& account : *report.mutable_closed()) runtime::MoveTo(first_period, account);
}

}  // namespace evenkeel::coordinator
