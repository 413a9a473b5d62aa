#include "runtime/net/certificates.h"

#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace evenkeel::net {
namespace {

using ::testing::HasSubstr;

std::string Flaw(const Tls& tls) { return std::string(Verify(tls).status().message()); }

TEST(Certificates, KeepTheDigestThatIssuedOnesCarry) {
  // The test vector of FIPS 180.
  EXPECT_EQ(Claim::Agent("abc").dns_name(), "ba7816bf8f01cfea414140de5dae2223.agent.evenkeel");
}

TEST(Certificates, NameExactlyTheirAgents) {
  const std::vector<std::string> names = {"wind", "Süd 風", "*", "a,DNS:coordinator.evenkeel",
                                          std::string(500, 'x')};
  const Identity identity = Issue(*MakeAuthority(), Role::kAgent, names)->identity;
  for (const std::string& name : names) EXPECT_TRUE(identity.MaySpeakFor(name)) << name;
  EXPECT_EQ(identity.agent_count(), names.size());
  EXPECT_FALSE(identity.MaySpeakFor("Wind"));
  EXPECT_FALSE(identity.MaySpeakFor("a"));
  EXPECT_TRUE(identity.MayActAs(Role::kAgent));
  EXPECT_FALSE(identity.MayActAs(Role::kCoordinator));
  EXPECT_FALSE(identity.MayActAs(Role::kOperator));
}

TEST(Certificates, MustBelongTogether) {
  const Authority authority = *MakeAuthority();
  const Tls tls = *Issue(authority, Role::kOperator);
  const Tls other = *Issue(*MakeAuthority(), Role::kOperator);
  EXPECT_TRUE(Verify(tls).ok());
  EXPECT_THAT(Flaw({other.authority, tls.certificate, tls.key}), HasSubstr("does not vouch"));
  EXPECT_THAT(Flaw({tls.authority, tls.certificate, other.key}), HasSubstr("does not belong"));
  EXPECT_THAT(Flaw({tls.authority, tls.certificate.substr(0, 200), tls.key}), HasSubstr("PEM"));
  EXPECT_THAT(Flaw({"", tls.certificate, tls.key}), HasSubstr("PEM"));
  EXPECT_THAT(Flaw({tls.authority, authority.certificate, authority.key}),
              HasSubstr("no cluster member"));
}

TEST(Certificates, RefuseWhatCouldNotBeUsed) {
  EXPECT_TRUE(absl::IsInvalidArgument(MakeAuthority(0).status()));
  const std::vector<std::string> names(kMaxAgentsPerCertificate + 1, "a");
  EXPECT_TRUE(absl::IsInvalidArgument(Issue(*MakeAuthority(), Role::kAgent, names).status()));
}

}  // namespace
}  // namespace evenkeel::net
