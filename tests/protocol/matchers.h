#ifndef EVENKEEL_TESTS_PROTOCOL_MATCHERS_H_
#define EVENKEEL_TESTS_PROTOCOL_MATCHERS_H_

#include <vector>

#include "evenkeel/v1/control.pb.h"
#include "gmock/gmock.h"

namespace evenkeel::sim {

inline testing::Matcher<std::vector<double>> About(const std::vector<double>& values) {
  return testing::Pointwise(testing::DoubleNear(1e-6), values);
}

// For the plans of coupled periods.
inline testing::Matcher<std::vector<double>> Roughly(const std::vector<double>& values) {
  return testing::Pointwise(testing::DoubleNear(2e-3), values);
}

// Matches a ClusterStatus.
MATCHER_P2(Says, status, reason, "") {
  *result_listener << "it says " << v1::Status_Name(arg.result().status()) << ": "
                   << arg.result().reason();
  return arg.result().status() == status && arg.result().reason().find(reason) != std::string::npos;
}
inline auto IsOptimal() { return Says(v1::STATUS_OPTIMAL, ""); }

}  // namespace evenkeel::sim

#endif  // EVENKEEL_TESTS_PROTOCOL_MATCHERS_H_
