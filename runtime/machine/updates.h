// What agents, the coordinator and their callers share about updates.

#ifndef EVENKEEL_RUNTIME_MACHINE_UPDATES_H_
#define EVENKEEL_RUNTIME_MACHINE_UPDATES_H_

#include <algorithm>
#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "evenkeel/v1/update.pb.h"

namespace evenkeel::runtime {

// Whether the status's plan is for inputs that include that update. It is certified for them unless
// its status is `working`.
inline bool Includes(const v1::ClusterStatus& status, const v1::UpdateResponse& update) {
  if (update.agent().empty()) return status.total_revision() >= update.revision();
  return std::ranges::any_of(status.members(), [&](const v1::MemberStatus& member) {
    return member.name() == update.agent() && member.revision() >= update.revision();
  });
}

inline absl::Status CheckId(const v1::UpdateRequest& request) {
  constexpr size_t kLongestId = 100;
  if (request.id().size() <= kLongestId) return absl::OkStatus();
  return absl::InvalidArgumentError("id: must be at most 100 bytes long");
}

// The answer that an update with this id has had, if any.
inline const v1::UpdateResponse* FindAnswer(const v1::UpdateLog& log, const std::string& id) {
  for (const v1::UpdateLog::Entry& entry : log.entries()) {
    if (entry.id() == id) return &entry.response();
  }
  return nullptr;
}

inline void NoteAnswer(const std::string& id, const v1::UpdateResponse& response,
                       v1::UpdateLog& log) {
  constexpr int kMostEntries = 32;
  if (id.empty()) return;
  if (log.entries_size() >= kMostEntries) log.mutable_entries()->DeleteSubrange(0, 1);
  v1::UpdateLog::Entry& entry = *log.add_entries();
  entry.set_id(id);
  *entry.mutable_response() = response;
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_UPDATES_H_
