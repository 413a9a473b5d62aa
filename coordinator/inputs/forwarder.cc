#include "coordinator/inputs/forwarder.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kMostPendingUpdates = 64;
// A directive has to fit into one message beside an assignment.
constexpr size_t kLargestUpdate = size_t{2} << 20;

absl::Status NotSent(const std::string& name, const char* why) {
  return absl::UnavailableError(absl::StrCat(AgentLabel(name), " ", why, "; nothing was changed"));
}

}  // namespace

void Forwarder::Add(const v1::UpdateRequest& request, const std::vector<std::string>& expected,
                    const Coordinator::Answered& done, runtime::Time now) {
  const std::string& name = request.agent().name();
  const bool member = books_.Current(name) != nullptr;
  if (!member && sessions_.Find(name) == nullptr && std::ranges::count(expected, name) == 0) {
    std::vector<std::string> names = expected;
    for (const Member* other : books_.InOrder()) names.push_back(other->name());
    done(absl::NotFoundError(names.empty() ? "there are no agents"
                                           : UnknownWord("agent", name, names)));
  } else if (request.ByteSizeLong() > kLargestUpdate) {
    done(absl::InvalidArgumentError("the update is larger than 2 MiB; send it in parts"));
  } else if (!member || sessions_.Silent(name, now)) {
    done(NotSent(name, member ? "is silent" : "has not joined yet"));
  } else if (pending_[name].size() >= kMostPendingUpdates) {
    done(NotSent(name, "has too many updates waiting"));
  } else {
    pending_[name].push_back({request, done, ++last_ticket_, now + books_.timing().silence});
  }
}

void Forwarder::Hear(const v1::Envelope& envelope) {
  const auto found = pending_.find(envelope.from());
  const v1::Report::Receipt& receipt = envelope.report().receipt();
  if (found == pending_.end() || found->second.empty() ||
      found->second.front().ticket != receipt.ticket()) {
    return;
  }
  if (receipt.code() == 0) {
    Finish(found->second, receipt.response());
  } else {
    Finish(found->second,
           absl::Status(static_cast<absl::StatusCode>(receipt.code()), Printable(receipt.error())));
  }
}

runtime::Time Forwarder::Advance(runtime::Time now, std::set<std::string>& due) {
  runtime::Time wake = runtime::kNever;
  for (auto& [name, queue] : pending_) {
    while (!queue.empty() && now >= queue.front().deadline) {
      Finish(queue, queue.front().session == 0
                        ? NotSent(name, "could not be reached")
                        : absl::DeadlineExceededError(absl::StrCat(
                              AgentLabel(name), " did not answer, and may have taken the update")));
    }
    if (queue.empty()) continue;
    PendingUpdate& update = queue.front();
    if (now >= update.next_try) {
      update.next_try = now + books_.timing().tick;
      due.insert(name);
    }
    wake = std::min({wake, update.next_try, update.deadline});
  }
  std::erase_if(pending_, [](const auto& entry) { return entry.second.empty(); });
  return wake;
}

void Forwarder::FillDirective(const std::string& name, const Sessions::Entry& entry,
                              v1::Directive& directive) {
  const auto found = pending_.find(name);
  // A version that cannot roll knows no updates either.
  if (found == pending_.end() || found->second.empty() || !entry.report.can_roll()) return;
  PendingUpdate& update = found->second.front();
  if (update.session != 0 && update.session != entry.session) return;
  update.session = entry.session;
  directive.set_ticket(update.ticket);
  *directive.mutable_update() = update.request;
}

void Forwarder::Finish(std::deque<PendingUpdate>& queue,
                       const absl::StatusOr<v1::UpdateResponse>& answer) {
  const Coordinator::Answered done = std::move(queue.front().done);
  queue.pop_front();
  done(answer);
}

}  // namespace evenkeel::coordinator
