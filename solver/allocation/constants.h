// Derives from a device the constants by which solver/design chooses the probabilities of groups.
// In Necoara, Nesterov and Glineur these are the Lipschitz constant L of (2), the convexity sigma
// of section 3.2, and the radius R of section 4.

#ifndef EVENKEEL_SOLVER_ALLOCATION_CONSTANTS_H_
#define EVENKEEL_SOLVER_ALLOCATION_CONSTANTS_H_

#include <span>
#include <vector>

#include "solver/allocation/device.h"
#include "solver/design/rule.h"

namespace evenkeel::math {

// L and sigma are the greatest and the least curvature of the cost rate in any period. Where the
// curvature has no upper bound, L stands for the range: it is the mean curvature of a piecewise
// linear cost, and for a log utility that may near zero, the curvature at half its maximum, or at 1
// if it has none. R is the length of the vector of the periods' ranges, with 1 for a range without
// end.
design::Constants ConstantsOf(const Device& device);
std::vector<design::Constants> ConstantsOf(std::span<const Device> devices);

}  // namespace evenkeel::math

#endif  // EVENKEEL_SOLVER_ALLOCATION_CONSTANTS_H_
