// What a cost with a full matrix needs of linear algebra.

#ifndef EVENKEEL_SOLVER_PROJECTION_MATRICES_H_
#define EVENKEEL_SOLVER_PROJECTION_MATRICES_H_

#include <cstddef>
#include <span>
#include <vector>

#include "solver/projection/sets.h"

namespace evenkeel::math::projection {

// The eigenvalues of a symmetric matrix, and its eigenvectors row by row.
void FindAxes(std::span<const double> matrix, size_t size, std::vector<double>& weights,
              std::vector<double>& axes);

// Moves `u` to the nearest point of the box, in the metric with these positive weights and axes.
void ProjectOntoBox(std::span<const double> weights, std::span<const double> axes, const Box& box,
                    std::span<double> u);

}  // namespace evenkeel::math::projection

#endif  // EVENKEEL_SOLVER_PROJECTION_MATRICES_H_
