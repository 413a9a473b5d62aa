#include "coordinator/membership/bootstrap.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "coordinator/ledger/distribution.h"
#include "runtime/machine/terms.h"
#include "solver/base/check.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {

std::vector<std::string> ExpectedAgents(const ClusterConfig& config, const Books& books,
                                        const MemberSessions& sessions) {
  const v1::LedgerRecord& ledger = books.ledger();
  std::set<std::string> skipped(ledger.excused().begin(), ledger.excused().end());
  std::vector<std::string> expected;
  const auto expect = [&](const std::string& name) {
    const Sessions::Entry* entry = sessions.Find(name);
    const bool there =
        ledger.founded() ? books.Current(name) != nullptr : entry != nullptr && entry->session != 0;
    if (!there && skipped.insert(name).second) expected.push_back(name);
  };
  for (const std::string& name : config.names) expect(name);
  if (ledger.founded()) return expected;
  for (const auto& [name, entry] : sessions.all()) {
    for (const auto& neighbour : entry.report.assignment().neighbours()) expect(neighbour.name());
  }
  return expected;
}

Bootstrap::Bootstrap(const ClusterConfig& config, Books& books, MemberSessions& sessions,
                     MemberRegistry& registry, std::vector<runtime::LogLine>& log)
    : config_(config),
      books_(books),
      sessions_(sessions),
      registry_(registry),
      log_(log),
      phase_(books.ledger().founded() ? Phase::kDone : Phase::kWaiting) {}

void Bootstrap::Advance() {
  if (phase_ != Phase::kDone && std::exchange(changed_, false)) phase_ = Step();
  EK_CHECK((phase_ == Phase::kDone) == books_.ledger().founded());
  EK_CHECK(phase_ == Phase::kDone || books_.members().empty());
}

Bootstrap::Phase Bootstrap::Step() {
  if (!AllReported()) return Phase::kWaiting;
  const absl::StatusOr<const v1::Terms*> earlier = EarlierTerms();
  obstacle_ = std::string(earlier.status().message());
  if (!earlier.ok()) return Phase::kBlocked;
  if (!AllRecalled()) return Phase::kRecalling;
  CreateLedger(*earlier != nullptr ? config_.TermsAfter(**earlier) : config_.terms);
  return Phase::kDone;
}

bool Bootstrap::AllReported() const {
  // Counting first saves a pass over the roster for each of the early reports.
  const size_t excused = books_.ledger().excused().size();
  return sessions_.all().size() + excused >= config_.names.size() &&
         ExpectedAgents(config_, books_, sessions_).empty();
}

absl::StatusOr<const v1::Terms*> Bootstrap::EarlierTerms() const {
  const v1::Terms* earlier = nullptr;
  for (const auto& [name, entry] : sessions_.all()) {
    if (entry.report.ledger() == 0) continue;
    const v1::Terms& terms = entry.report.assignment().terms();
    if (earlier == nullptr) earlier = &terms;
    const absl::Status fits =
        runtime::ValidTerms(terms) && runtime::SameLedgerTerms(terms, *earlier)
            ? config_.CheckContinues(terms)
            : absl::InvalidArgumentError("its store is of another cluster");
    if (!fits.ok()) {
      return absl::FailedPreconditionError(
          absl::StrCat("cannot take over from ", Quoted(name), ": ", fits.message()));
    }
    // Terms with a calendar win, since some agents may not have learnt yet that the horizon rolls.
    if (runtime::Rolls(terms)) earlier = &terms;
  }
  return earlier;
}

bool Bootstrap::AllRecalled() const {
  return std::ranges::all_of(sessions_.all(), [&](const auto& named) {
    const v1::Report& report = named.second.report;
    return report.ledger() == 0 || (report.recalled_by() == books_.ledger().id() &&
                                    runtime::ValidAmounts(report.holding(), books_.shape()));
  });
}

void Bootstrap::AdoptHorizon() {
  int64_t falls_at = 0;
  for (const auto& [name, entry] : sessions_.all()) {
    books_.MoveTo(entry.report.first_period());
    const int64_t own = entry.report.assignment().total_falls_at();
    if (own != 0 && (falls_at == 0 || own < falls_at)) falls_at = own;
  }
  books_.SetTotalFallsAt(falls_at);
  sessions_.FollowHorizon();
}

void Bootstrap::CreateLedger(const v1::Terms& terms) {
  if (runtime::Rolls(terms)) AdoptHorizon();
  config_.OpenBooks(books_, books_.ledger().id(), terms);
  std::set<uint64_t> predecessors;
  const auto admit = [&](const std::string& name) {
    const Sessions::Entry* entry = sessions_.Find(name);
    if (entry == nullptr || entry->session == 0 || books_.members().contains(entry->incarnation)) {
      return;
    }
    registry_.Admit(name, *entry);
    if (entry->report.ledger() == 0) return;
    predecessors.insert(entry->report.ledger());
    books_.Grant(entry->incarnation,
                 runtime::Amounts::FromEntries(books_.shape(), entry->report.holding()));
  };
  // The roster goes first, so that its order gives the positions in the topology.
  for (const std::string& name : config_.names) admit(name);
  for (const auto& [name, entry] : sessions_.all()) admit(name);
  if (predecessors.empty()) {
    // No device runs yet, so even a negative total leaves nothing to be cut back.
    std::vector<uint64_t> members;
    for (const Member* member : books_.InOrder()) members.push_back(member->incarnation());
    GrantEvenly(books_, books_.Reserve(), members);
    books_.EditLedger().clear_cut();
  } else {
    // The agents keep their incarnations, so a late message of the earlier ledger must not find its
    // edge's id in use. The new ids therefore start at a random number.
    books_.EditLedger().set_last_edge(books_.ledger().id() >> 8);
  }
  runtime::Fill(books_.EditLedger().mutable_predecessors(), predecessors);
  books_.EditLedger().set_founded(true);
  log_.push_back({predecessors.empty() ? runtime::Level::kInfo : runtime::Level::kWarning,
                  runtime::kCoordinator,
                  absl::StrCat(predecessors.empty() ? "founded a ledger of "
                                                    : "rebuilt the lost ledger from its ",
                               books_.current_count(), " agents")});
}

}  // namespace evenkeel::coordinator
