// Who a party is. Its certificate says so in DNS alternative names that no resolver knows:
//
//   member.evenkeel             every party
//   coordinator.evenkeel, operator.evenkeel or agent.evenkeel
//   <digest>.agent.evenkeel     one for each agent that it hosts
//
// An identity is thus free of host names and addresses, and any TLS client can demand one with its
// ordinary check of the server's name.

#ifndef EVENKEEL_RUNTIME_NET_IDENTITY_H_
#define EVENKEEL_RUNTIME_NET_IDENTITY_H_

#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/status.h"

namespace evenkeel::net {

// GCC takes the first for a shadow of the constant in runtime/machine/machine.h.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
enum class Role { kCoordinator, kOperator, kAgent };
#pragma GCC diagnostic pop

// "coordinator", "operator" or "agent".
std::string RoleName(Role role);

// The first 128 bits of the SHA-256 of `text`, in lower-case hexadecimal.
std::string Digest(const std::string& text);

// One thing that a certificate can vouch for.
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

class Identity {
 public:
  // A stranger, who may do nothing.
  Identity() = default;
  // The holder of a verified certificate with these alternative names.
  explicit Identity(const std::vector<std::string>& dns_names);
  // Anyone on a connection without TLS, who may do everything.
  static Identity Unrestricted();

  bool Holds(const Claim& claim) const;
  bool MayActAs(Role role) const { return Holds(Claim::Of(role)); }
  bool MaySpeakFor(const std::string& agent) const { return Holds(Claim::Agent(agent)); }
  // How many agents the certificate names.
  size_t agent_count() const;

 private:
  bool unrestricted_ = false;
  absl::flat_hash_set<std::string> dns_names_;
};

// PermissionDenied for anyone else.
absl::Status CheckOperator(const Identity& caller);

}  // namespace evenkeel::net

#endif  // EVENKEEL_RUNTIME_NET_IDENTITY_H_
