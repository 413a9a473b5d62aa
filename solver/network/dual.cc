#include "solver/network/dual.h"

#include <algorithm>

namespace evenkeel::math::network {

Dual::Dual(const Flows& flows, std::span<const double> capacities) {
  SparseMatrix routes{.row_count = static_cast<int>(flows.links())};
  for (size_t j = 0; j < flows.flows().size(); ++j) {
    for (const Hop& hop : flows.flows()[j].route) routes.Add(hop.link, hop.coefficient);
    routes.EndColumn();
    problem_.curvatures.push_back(flows.Sensitivity(j));
  }
  links_ = routes.Transposed();
  problem_.slopes = [&flows](std::span<const int32_t> terms, const double* z, double* slopes) {
    for (size_t k = 0; k < terms.size(); ++k) slopes[k] = -flows.RateAt(terms[k], z[terms[k]]);
  };
  for (int link = 0; link < links_.column_count(); ++link) {
    const SparseColumn column = links_.column(link);
    Penalty penalty = PricePenalty(capacities.empty() ? 0 : capacities[link]);
    // No price moves a fixed flow.
    if (std::all_of(column.rows, column.rows + column.size,
                    [&](int flow) { return problem_.curvatures[flow] == 0; })) {
      penalty.upper = 0;
    }
    problem_.AddBlock({&column, 1}, penalty);
  }
}

}  // namespace evenkeel::math::network
