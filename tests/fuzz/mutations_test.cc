#include <gtest/gtest.h>

#include "solver/random.h"
#include "tests/fuzz/targets.h"

namespace evenkeel {
namespace {

void Mutate(std::string& bytes, math::Random& random) {
  constexpr const char* kWords[] = {"\n", "\"", ",",     ";",   ":",    "-",          "[",
                                    "{",  "0",  "1e999", "nan", "\xFF", "99999999999"};
  const size_t at = random.Below(bytes.size() + 1);
  const size_t length = 1 + random.Below(8);
  switch (random.Below(5)) {
    case 0:
      bytes.erase(at, length);
      break;
    case 1:
      bytes.insert(random.Below(bytes.size() + 1), bytes.substr(at, 4 * length));
      break;
    case 2:
      bytes.insert(at, kWords[random.Below(std::size(kWords))]);
      break;
    default:
      if (at < bytes.size()) bytes[at] = static_cast<char>(bytes[at] ^ (1 << random.Below(8)));
  }
}

class Mutations : public testing::TestWithParam<FuzzTarget> {};

TEST_P(Mutations, AreTakenOrRefused) {
  constexpr int kRuns = 1500;
  const std::vector<std::string> seeds = GetParam().seeds();
  math::Random random(1);
  int taken = 0;
  for (int run = 0; run < kRuns; ++run) {
    std::string bytes = seeds[random.Below(seeds.size())];
    do {
      Mutate(bytes, random);
    } while (random.Chance(0.3));
    taken += GetParam().run(bytes) ? 1 : 0;
  }
  // So the target gets past its first check, and has one.
  EXPECT_GT(taken, kRuns / 20);
  EXPECT_LT(taken, kRuns);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Mutations, testing::ValuesIn(FuzzTargets()),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace evenkeel
