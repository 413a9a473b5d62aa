#include "runtime/net/identity.h"

#include <openssl/sha.h>

#include <algorithm>
#include <array>

#include "absl/strings/escaping.h"
#include "solver/base/check.h"

namespace evenkeel::net {

std::string RoleName(Role role) {
  switch (role) {
    case Role::kCoordinator:
      return "coordinator";
    case Role::kOperator:
      return "operator";
    case Role::kAgent:
      return "agent";
  }
  FailCheck(__FILE__, __LINE__, "a known role");
}

std::string Digest(const std::string& text) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> hash{};
  EK_CHECK(SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), hash.data()));
  return absl::BytesToHexString({reinterpret_cast<const char*>(hash.data()), hash.size() / 2});
}

Claim Claim::Member() { return Claim("member"); }

Claim Claim::Of(Role role) { return Claim(RoleName(role)); }

// The name is hashed because a DNS label is short, ignores case, and gives "." and "*" a meaning.
Claim Claim::Agent(const std::string& name) {
  return Claim(Digest(name) + "." + RoleName(Role::kAgent));
}

Identity::Identity(const std::vector<std::string>& dns_names)
    : dns_names_(dns_names.begin(), dns_names.end()) {}

Identity Identity::Unrestricted() {
  Identity identity;
  identity.unrestricted_ = true;
  return identity;
}

bool Identity::Holds(const Claim& claim) const {
  return unrestricted_ || dns_names_.contains(claim.dns_name());
}

size_t Identity::agent_count() const {
  const std::string suffix = "." + Claim::Of(Role::kAgent).dns_name();
  return std::ranges::count_if(dns_names_,
                               [&](const std::string& name) { return name.ends_with(suffix); });
}

absl::Status CheckOperator(const Identity& caller) {
  if (caller.MayActAs(Role::kOperator)) return absl::OkStatus();
  return absl::PermissionDeniedError("this call needs the operator's certificate");
}

}  // namespace evenkeel::net
