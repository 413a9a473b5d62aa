// The one door to durable state.

#ifndef EVENKEEL_RUNTIME_MACHINE_STORE_H_
#define EVENKEEL_RUNTIME_MACHINE_STORE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "absl/status/status.h"

namespace evenkeel::runtime {

struct Record {
  // The name of the machine that it belongs to.
  std::string owner;
  std::string key;
  // A serialised message, or none to delete the record.
  std::optional<std::string> value;
};

// One machine's values by their keys.
using Records = std::map<std::string, std::string>;

class Store {
 public:
  virtual ~Store() = default;

  // Applies all the writes, in order, or none. They are durable once this returns OK. After an
  // error they may or may not be, and the same call may be made again.
  virtual absl::Status Commit(std::span<const Record> writes) = 0;
};

// An agent's keys: a v1::Agent, a v1::InputsRecord, a v1::SeatRecord, and a v1::Account for each
// edge that was used.
inline constexpr char kDeviceKey[] = "device";
inline constexpr char kInputsKey[] = "inputs";
inline constexpr char kSeatKey[] = "seat";
inline constexpr char kAccountPrefix[] = "account/";
// The coordinator's: a v1::LedgerRecord, a v1::MemberRecord for each incarnation, a v1::EdgeRecord
// for each edge.
inline constexpr char kLedgerKey[] = "ledger";
inline constexpr char kMemberPrefix[] = "member/";
inline constexpr char kEdgePrefix[] = "edge/";
// In a team: an agent's v1::TeamSeatRecord, and the coordinator's v1::TeamRecord.
inline constexpr char kTeamKey[] = "team";

inline std::string NumberedKey(const char* prefix, uint64_t number) {
  return prefix + std::to_string(number);
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_STORE_H_
