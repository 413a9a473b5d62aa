// An agent opens a new epoch when the digest of its part changes, so equal parts need equal digests
// in every process, and in every version that may open the same store.

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"
#include "problems/team/part.h"

namespace evenkeel::problems {
namespace {

// An agent with one flow whose route is a map, which is filled starting at link number `first`.
Part PartWithRoute(int links, int first) {
  Part part;
  part.agent.set_name("router");
  v1::Flow& flow = *part.agent.add_flows();
  flow.set_name("video");
  for (int i = 0; i < links; ++i) {
    const int link = (first + i) % links;
    (*flow.mutable_route()->mutable_coefficients())[absl::StrCat("link", link)] = 1 + link;
  }
  return part;
}

TEST(PartDigest, DoesNotDependOnTheOrderOfAMap) {
  // The parts are all kept, because a map's order also depends on its address.
  std::vector<Part> parts;
  std::set<uint64_t> digests;
  for (int first = 0; first < 20; ++first) {
    digests.insert(parts.emplace_back(PartWithRoute(20, first)).Digest());
  }
  EXPECT_EQ(digests.size(), 1);
}

TEST(PartDigest, ChangesWithACoefficient) {
  Part changed = PartWithRoute(20, 0);
  (*changed.agent.mutable_flows(0)->mutable_route()->mutable_coefficients())["link7"] = 0.5;
  EXPECT_NE(changed.Digest(), PartWithRoute(20, 0).Digest());
}

// Stores of version 0.1.0 hold these numbers.
TEST(PartDigest, IsAsReleasedWhereNoMapHasSeveralEntries) {
  EXPECT_EQ(PartWithRoute(1, 0).Digest(), 6166907967782629635U);

  scenario::FitData data;
  data.schema.set_label("failed");
  data.schema.add_features("hours");
  data.dataset.labels = {1, -1};
  Part fit = {.data = std::make_shared<const scenario::FitData>(data)};
  fit.agent.set_name("pump");
  fit.agent.set_data("the path does not count.csv");
  EXPECT_EQ(fit.Digest(), 6804571802643474573U);
}

}  // namespace
}  // namespace evenkeel::problems
