// What a kind of problem says about an input for a person to read, and the wording of its numbers.

#ifndef EVENKEEL_PROBLEMS_FACTS_H_
#define EVENKEEL_PROBLEMS_FACTS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace evenkeel::problems {

// One line of `evenkeel check`, such as "agents" and "12".
struct Fact {
  std::string name;
  std::string value;
};

// A number for a person to read, to eight digits.
std::string Amount(double value);

inline constexpr size_t kMostAmountsListed = 6;

// One amount a period: all of them up to kMostAmountsListed, and otherwise their range.
std::string Amounts(std::span<const double> values);

// "1 step", "2 steps".
std::string Count(int64_t count, const std::string& noun);

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_FACTS_H_
