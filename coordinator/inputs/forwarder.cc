#include "coordinator/inputs/forwarder.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solver/base/errors.h"
#include "solver/base/unicode.h"

namespace evenkeel::coordinator {
namespace {

constexpr size_t kMostErrandsEach = 64;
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
  if (!member && attendance_.Find(name) == nullptr && std::ranges::count(expected, name) == 0) {
    std::vector<std::string> names = expected;
    for (const Member* other : books_.InOrder()) names.push_back(other->name());
    done(absl::NotFoundError(names.empty() ? "there are no agents"
                                           : UnknownWord("agent", name, names)));
  } else if (request.ByteSizeLong() > kLargestUpdate) {
    done(absl::InvalidArgumentError("the update is larger than 2 MiB; send it in parts"));
  } else if (!member || attendance_.Silent(name, now)) {
    done(NotSent(name, member ? "is silent" : "has not joined yet"));
  } else if (errands_[name].size() >= kMostErrandsEach) {
    done(NotSent(name, "has too many updates waiting"));
  } else {
    errands_[name].push_back(
        {request, done, ++last_ticket_, now + runtime::Timing(books_.terms()).silence});
  }
}

void Forwarder::Hear(const v1::Envelope& envelope) {
  const auto found = errands_.find(envelope.from());
  const v1::Report::Receipt& receipt = envelope.report().receipt();
  if (found == errands_.end() || found->second.empty() ||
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
  for (auto& [name, errands] : errands_) {
    while (!errands.empty() && now >= errands.front().deadline) {
      Finish(errands,
             errands.front().session == 0
                 ? NotSent(name, "could not be reached")
                 : absl::DeadlineExceededError(absl::StrCat(
                       AgentLabel(name), " did not answer, and may have taken the update")));
    }
    if (errands.empty()) continue;
    Errand& errand = errands.front();
    if (now >= errand.next_try) {
      errand.next_try = now + runtime::Timing(books_.terms()).tick;
      due.insert(name);
    }
    wake = std::min({wake, errand.next_try, errand.deadline});
  }
  std::erase_if(errands_, [](const auto& entry) { return entry.second.empty(); });
  return wake;
}

void Forwarder::Direct(const std::string& name, const Attendee& attendee,
                       v1::Directive& directive) {
  const auto found = errands_.find(name);
  if (found == errands_.end() || found->second.empty() || !attendee.report.can_roll()) return;
  Errand& errand = found->second.front();
  if (errand.session != 0 && errand.session != attendee.session) return;
  errand.session = attendee.session;
  directive.set_ticket(errand.ticket);
  *directive.mutable_update() = errand.request;
}

void Forwarder::Finish(std::deque<Errand>& errands,
                       const absl::StatusOr<v1::UpdateResponse>& answer) {
  const Coordinator::Answered done = std::move(errands.front().done);
  errands.pop_front();
  done(answer);
}

}  // namespace evenkeel::coordinator
