#include "coordinator/membership/releaser.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "coordinator/membership/bootstrap.h"
#include "runtime/machine/terms.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {

bool Releaser::Knows(const std::string& name) const {
  const auto& earmarks = books_.ledger().earmarks();
  return books_.Current(name) != nullptr || sessions_.Find(name) != nullptr ||
         std::ranges::count(config_.names, name) > 0 ||
         std::ranges::count(ExpectedAgents(config_, books_, sessions_), name) > 0 ||
         std::ranges::any_of(books_.members(),
                             [&](const auto& entry) { return entry.second.name() == name; }) ||
         std::any_of(earmarks.begin(), earmarks.end(),
                     [&](const auto& earmark) { return earmark.agent() == name; });
}

absl::Status Releaser::CheckReleasable(const std::string& name, runtime::Time now) const {
  if (!Knows(name)) return absl::NotFoundError(absl::StrCat("no agent is named ", Quoted(name)));
  const Member* member = books_.Current(name);
  const bool reporting =
      (member != nullptr || sessions_.Find(name) != nullptr) && !sessions_.Silent(name, now);
  if (reporting || !sessions_.Trouble(name, now).empty() ||
      (member != nullptr && sessions_.HeardByNeighbour(*member, now))) {
    return absl::FailedPreconditionError(absl::StrCat(
        Quoted(name), " was heard a moment ago. Switch off its device and stop it first"));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::ReleaseResponse> Releaser::Release(const v1::ReleaseRequest& request,
                                                      runtime::Time now) {
  for (const std::string& name : request.agents()) {
    if (absl::Status status = CheckReleasable(name, now); !status.ok()) return status;
  }
  std::vector<uint64_t> released;
  for (const std::string& name : request.agents()) {
    if (std::ranges::count(books_.ledger().excused(), name) == 0) {
      log_.push_back({runtime::Level::kInfo, name, "released by an operator"});
    }
    if (const Member* member = books_.Current(name)) {
      released.push_back(member->incarnation());
      registry_.Retire(*member, Member::STATE_RELEASED);
    }
    sessions_.Forget(name, now);
    registry_.DropFallback(name);
    registry_.SetExcused(name, true);
  }
  std::set<std::string> silent;
  for (const uint64_t incarnation : released) {
    for (const uint64_t edge : books_.EdgesOf(incarnation)) {
      const Member& other = books_.OtherEnd(edge, incarnation);
      if (!Retired(other) && sessions_.Silent(other.name(), now)) silent.insert(other.name());
    }
  }
  v1::ReleaseResponse response;
  runtime::Fill(response.mutable_waiting_for(), silent);
  return response;
}

void Releaser::ReleaseLapsed(runtime::Time now) {
  if (!runtime::HasLeases(books_.terms())) return;
  const std::vector<const Member*> members = books_.InOrder();
  // If no member is heard, the fault is more likely in the coordinator's own link, and nobody could
  // use the freed holdings anyway.
  const auto present = [&](const Member* member) { return sessions_.Present(*member, now); };
  if (std::ranges::none_of(members, present)) return;
  for (const Member* member : members) {
    const runtime::Duration patience =
        std::max(runtime::FromSeconds(member->release_after()), books_.timing().silence);
    if (member->release_after() <= 0 || sessions_.Silence(member->name(), now) < patience) continue;
    log_.push_back(
        {runtime::Level::kWarning, member->name(), "released, since its lease has run out"});
    registry_.SetExcused(member->name(), true);
    registry_.Retire(*member, Member::STATE_LAPSED);
    sessions_.Forget(member->name(), now);
  }
}

}  // namespace evenkeel::coordinator
