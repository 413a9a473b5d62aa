// The interface to durable state, and the keys under which machines keep theirs.
//
// A store is a key-value table that all machines of one process share. A machine never calls it: it
// is given its records once, when it is built, and asks for changes through Effects::writes, which
// the Host commits. storage::SqliteStore is the real store, and sim::SimulatedNode the simulated
// one.

#ifndef EVENKEEL_RUNTIME_MACHINE_STORE_H_
#define EVENKEEL_RUNTIME_MACHINE_STORE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "absl/status/status.h"

namespace evenkeel::runtime {

// One write: it sets or deletes the value under a key of one machine.
struct Record {
  // The name of the machine that the record belongs to. Each owner has its own keys.
  std::string owner;
  std::string key;
  // A serialised message, or nullopt to delete the record.
  std::optional<std::string> value;
};

// All that one machine has stored: its values by their keys.
using Records = std::map<std::string, std::string>;

class Store {
 public:
  virtual ~Store() = default;

  // Applies all the writes, in order, or none of them. They are durable once this returns OK. After
  // an error the caller cannot know which of the two happened, and may make the same call again.
  virtual absl::Status Commit(std::span<const Record> writes) = 0;
};

// The keys below are part of the stored format: changing one would orphan existing stores.
//
// An agent stores its device (v1::Agent), its inputs (v1::InputsRecord), its place in the cluster
// (v1::SeatRecord), and a v1::Account for each edge that has been used.
inline constexpr char kDeviceKey[] = "device";
inline constexpr char kInputsKey[] = "inputs";
inline constexpr char kSeatKey[] = "seat";
inline constexpr char kAccountPrefix[] = "account/";
// The coordinator stores the ledger (v1::LedgerRecord), a v1::MemberRecord for each incarnation of
// an agent, and a v1::EdgeRecord for each edge. An incarnation lasts as long as the agent's store.
inline constexpr char kLedgerKey[] = "ledger";
inline constexpr char kMemberPrefix[] = "member/";
inline constexpr char kEdgePrefix[] = "edge/";
// In a team, which is a cluster without a ledger, an agent stores a v1::TeamSeatRecord under this
// key, and the coordinator a v1::TeamRecord.
inline constexpr char kTeamKey[] = "team";

// Returns the key of one record of a family, such as "edge/7".
inline std::string NumberedKey(const char* prefix, uint64_t number) {
  return prefix + std::to_string(number);
}

}  // namespace evenkeel::runtime

#endif  // EVENKEEL_RUNTIME_MACHINE_STORE_H_
