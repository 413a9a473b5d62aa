#include <string>

#include "gtest/gtest.h"
#include "runtime/net/address.h"

namespace evenkeel::net {
namespace {

TEST(Address, ReadsAndWritesEachKindOfHost) {
  EXPECT_EQ(*ParseAddress("[::1]:0"), (Address{"::1", 0}));
  for (const char* text : {"127.0.0.1:7400", "agent-wind:65535", "[2001:db8::1]:1"}) {
    EXPECT_EQ(ParseAddress(text)->ToString(), text);
  }
}

TEST(Address, RefusesAllElse) {
  for (const char* text :
       {"", "7400", "host", "host:", ":7400", "host:65536", "host:-1", "host:+1", "host: 1",
        "host:99999999999", "::1:7400", "[host]:1", "unix:/run/x:1", "a,b:1", "a\x1b[2J:1"}) {
    const absl::Status status = ParseAddress(text).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << text;
    EXPECT_EQ(std::string(status.message()).find('\x1b'), std::string::npos);
  }
}

TEST(Address, KnowsLoopbackAndWildcards) {
  for (const char* host : {"127.0.0.1", "127.8.9.10", "::1", "localhost"}) {
    EXPECT_TRUE(*IsLoopback({host, 1})) << host;
    EXPECT_FALSE(IsWildcard({host, 1})) << host;
  }
  for (const char* host : {"0.0.0.0", "::", "0"}) {
    EXPECT_FALSE(*IsLoopback({host, 1})) << host;
    EXPECT_TRUE(IsWildcard({host, 1})) << host;
  }
  EXPECT_FALSE(*IsLoopback({"128.0.0.1", 1}));
}

}  // namespace
}  // namespace evenkeel::net
