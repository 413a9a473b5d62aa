// The session table of both coordinators: which process speaks for each agent's name, and what it
// reported last. None of it is stored.
//
// A session is one run of a process, known by a random number. The session that speaks for a name
// is its incumbent, and another one that claims the name is a rival. Each report echoes the newest
// reading of the coordinator's clock that its sender has seen. A recent echo proves that the sender
// was alive a moment ago, which no delayed message of a dead process can do.

#ifndef EVENKEEL_COORDINATOR_SESSIONS_SESSIONS_H_
#define EVENKEEL_COORDINATOR_SESSIONS_SESSIONS_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "evenkeel/v1/protocol.pb.h"
#include "runtime/machine/time.h"

namespace evenkeel::coordinator {

class Sessions {
 public:
  // These bound the memory that peers can make the table take.
  static constexpr size_t kMostEntries = 1 << 20;
  static constexpr size_t kLongestTrouble = 1000;

  // What a session is told after Verdict::kDuplicate.
  static constexpr char kDuplicateRefusal[] = "another process is running under that name";

  // What is known about one name.
  struct Entry {
    // The incumbent and the incarnation of its store. Both are zero until a report is accepted.
    uint64_t session = 0;
    uint64_t incarnation = 0;
    // The incumbent's newest report, and when that arrived.
    v1::Report report;
    runtime::Time heard = runtime::kLongAgo;
    // Whether the incumbent's stream has ended since then.
    bool disconnected = false;
    // The latest rival, and when it first proved that it was alive.
    uint64_t rival = 0;
    runtime::Time rival_since = runtime::kLongAgo;
    // Why a process of this name could not act, such as a full disk, and when it said so.
    std::string trouble;
    runtime::Time trouble_at = runtime::kLongAgo;

    // Whether there is an incumbent that a message could reach.
    bool connected() const { return session != 0 && !disconnected; }
  };

  // When a new session may become the incumbent. A team always uses the first rule. An allocation
  // needs the others because a new store under a member's name inherits that member's holding.
  enum class Takeover {
    // If the name has no incumbent, or is silent.
    kWhenVacant,
    // Only if the name is silent. Its owner may be running without having reached this process yet.
    kWhenSilent,
    // Not at all, since the caller has other evidence that the owner is running.
    kNever,
  };

  enum class Verdict {
    // The sender is the incumbent, possibly as of this report, and the report is kept.
    kAccepted,
    // The sender is the incumbent, but a later report of its own has arrived first.
    kOutdated,
    // The sender has yet to echo the clock, or to outlast the incumbent. It needs a reply to echo.
    kPending,
    // The sender and the incumbent were alive at the same time, so the sender must be refused.
    kDuplicate,
  };

  // `own_session` is the coordinator's. `timing` must outlive the table, and may change: an
  // allocation's heartbeat grows with the cluster.
  Sessions(uint64_t own_session, const runtime::Timing& timing)
      : own_session_(own_session), timing_(timing) {}

  // Decides whether the sender speaks for its name, and keeps its report if so. The envelope has a
  // report and a session that is not zero.
  Verdict Receive(const v1::Envelope& envelope, Takeover takeover, runtime::Time now);
  // Keeps the envelope's `trouble`. It counts from any session, since a process that cannot write
  // its store sends no report by which it could become the incumbent.
  void NoteTrouble(const v1::Envelope& envelope, runtime::Time now);
  // Makes the name silent at once, if that session is its incumbent.
  void Disconnected(const std::string& name, uint64_t session);

  // Counts the silence of every name from `now` at the earliest. Without this call, a name that has
  // never reported is silent from the start. That suits a team, where silence only delays
  // questions, but not an allocation, where it frees holdings.
  void RestartSilences(runtime::Time now) { silences_from_ = now; }
  // Removes the name's entry. No echo from before `now` is fresh afterwards, or a report that was
  // under way could bring the removed session back.
  void Forget(const std::string& name, runtime::Time now);
  // Returns the name's entry, which is empty if the name is new. It stays at that address until the
  // name is forgotten.
  const Entry& Add(const std::string& name) { return entries_[name]; }

  const std::map<std::string, Entry>& all() const { return entries_; }
  // Null if the name has no entry.
  const Entry* Find(const std::string& name) const;
  // Whether the envelope's report proves that its sender was alive within the last silence.
  bool Fresh(const v1::Envelope& envelope, runtime::Time now) const;
  // How long the name has not been heard.
  runtime::Duration Silence(const std::string& name, runtime::Time now) const;
  // Whether that has reached Timing::silence, or the incumbent has disconnected.
  bool Silent(const std::string& name, runtime::Time now) const;
  bool Silent(const Entry& entry, runtime::Time now) const;
  // The name's trouble. A process repeats it while it lasts, so it is empty after one silence, as
  // it is after a report or a disconnection.
  std::string Trouble(const std::string& name, runtime::Time now) const;

  // The sum of the counts of all sessions whose reports were accepted, ended ones included.
  const v1::Counts& counts() const { return counts_; }

 protected:
  // For a protocol that has to adjust the reports that are kept. The name has an entry.
  v1::Report& MutableReport(const std::string& name) { return entries_.at(name).report; }

 private:
  bool MayTakeOver(const Entry& entry, Takeover takeover, runtime::Time now) const;
  void Accept(const v1::Envelope& envelope, Entry& entry, runtime::Time now);

  const uint64_t own_session_;
  const runtime::Timing& timing_;
  runtime::Time silences_from_ = runtime::kLongAgo;
  runtime::Time forgot_at_ = runtime::kLongAgo;
  std::map<std::string, Entry> entries_;
  v1::Counts counts_;
};

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_SESSIONS_SESSIONS_H_
