// Who a party to a connection is, and what it may do. A party is the coordinator, the operator or
// an agent process. Its certificate states its identity in DNS alternative names that no resolver
// knows:
//
//   member.evenkeel             every party
//   coordinator.evenkeel, operator.evenkeel or agent.evenkeel
//   <digest>.agent.evenkeel     one for each agent that it hosts
//
// An identity thus does not depend on host names or addresses, and any TLS client can demand one
// with its ordinary check of the server's name.

#ifndef EVENKEEL_RUNTIME_NET_IDENTITY_H_
#define EVENKEEL_RUNTIME_NET_IDENTITY_H_

#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"

namespace evenkeel::net {

// GCC wrongly warns that Role::kCoordinator shadows the constant in runtime/machine/machine.h.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
enum class Role { kCoordinator, kOperator, kAgent };
#pragma GCC diagnostic pop

// Returns "coordinator", "operator" or "agent".
std::string RoleName(Role role);

// Returns the first 128 bits of the SHA-256 of `text`, in lower-case hexadecimal.
std::string Digest(const std::string& text);

// One thing that a certificate can state: that its holder is a member, has a role, or hosts an
// agent.
class Claim {
 public:
  static Claim Member();
  static Claim Of(Role role);
  static Claim Coordinator() { return Of(Role::kCoordinator); }
  static Claim Agent(const std::string& name);

  const std::string& dns_name() const { return dns_name_; }

 private:
  explicit Claim(const std::string& labels) : dns_name_(labels + ".evenkeel") {}

  std::string dns_name_;
};

// The set of claims that a party has proved.
class Identity {
 public:
  // An unknown party, which may do nothing.
  Identity() = default;
  // The holder of a verified certificate with these alternative names.
  explicit Identity(const std::vector<std::string>& dns_names);
  // Any party on a connection without TLS, which may do everything.
  static Identity Unrestricted();

  bool Holds(const Claim& claim) const;
  bool MayActAs(Role role) const { return Holds(Claim::Of(role)); }
  bool MaySpeakFor(const std::string& agent) const { return Holds(Claim::Agent(agent)); }
  // Returns how many agents the certificate names.
  size_t agent_count() const;

 private:
  bool unrestricted_ = false;
  absl::flat_hash_set<std::string> dns_names_;
};

// Returns PermissionDenied unless the caller may act as the operator.
absl::Status CheckOperator(const Identity& caller);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_IDENTITY_H_
