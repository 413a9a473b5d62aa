#include "problems/team/part.h"

#include "problems/team/fingerprint.h"

namespace evenkeel::problems {

uint64_t Part::Digest() const {
  v1::Agent placeless = agent;
  placeless.clear_data();
  Fingerprint fingerprint;
  fingerprint.AddMessage(placeless);
  if (data) {
    const auto& [matrix, labels] = data->dataset;
    fingerprint.AddMessage(data->schema).Add(labels);
    fingerprint.Add(matrix.starts).Add(matrix.rows).Add(matrix.values);
  }
  return fingerprint.value();
}

}  // namespace evenkeel::problems
