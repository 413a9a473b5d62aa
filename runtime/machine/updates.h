// Helpers for updates, which change a device or the total of a running cluster.
//
// Each accepted update gets a revision number, by which its sender can tell when the plan includes
// it. An update may also carry an id. The receiver remembers its answers to recent ids, so that an
// update that is sent again is not applied twice.

#ifndef EVENKEEL_RUNTIME_MACHINE_UPDATES_H_
#define EVENKEEL_RUNTIME_MACHINE_UPDATES_H_

#include <algorithm>
#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/control.pb.h"
#include "evenkeel/v1/store.pb.h"
#include "evenkeel/v1/update.pb.h"

namespace evenkeel::runtime {

// Whether the plan in `status` was made for inputs that include this update. The plan is also
// certified for those inputs, unless its status is `working`.
inline bool Includes(const v1::ClusterStatus& status, const v1::UpdateResponse& update) {
  if (update.agent().empty()) return status.total_revision() >= update.revision();
  return std::ranges::any_of(status.members(), [&](const v1::MemberStatus& member) {
    return member.name() == update.agent() && member.revision() >= update.revision();
  });
}

// Limits the length of an id, since ids are stored.
inline absl::Status CheckId(const v1::UpdateRequest& request) {
  constexpr size_t kLongestId = 100;
  if (request.id().size() <= kLongestId) return absl::OkStatus();
  return absl::InvalidArgumentError("id: must be at most 100 bytes long");
}

// Returns the answer that an earlier update with this id was given, or null.
inline const v1::UpdateResponse* FindAnswer(const v1::UpdateLog& log, const std::string& id) {
  for (const v1::UpdateLog::Entry& entry : log.entries()) {
    if (entry.id() == id) return &entry.response();
  }
  return nullptr;
}

// Remembers the answer to an update that has an id. A full log forgets its oldest entry.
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
