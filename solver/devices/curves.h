// Checks and models devices that are given directly as limits and a convex cost: generators,
// shares, and the flows of a network. Each error is a FieldError below the device.

#ifndef EVENKEEL_SOLVER_DEVICES_CURVES_H_
#define EVENKEEL_SOLVER_DEVICES_CURVES_H_

#include "absl/status/statusor.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/allocation/device.h"

namespace evenkeel::devices {

// The fields that such a device has, and what they mean where they are left out.
struct CurveFields {
  const v1::Series& min;
  const v1::Series& max;
  const v1::Cost& cost;
  double default_min = 0;
  double weight = 1;
};

// A device with one curve for each period, and no coupling.
absl::StatusOr<math::Device> MakeCurves(const CurveFields& fields, int periods);

// The limits and the cost of a generator with one period. Its ramps are ignored.
absl::StatusOr<math::Curve> MakeCurve(const v1::Generator& generator);

}  // namespace evenkeel::devices

#endif  // EVENKEEL_SOLVER_DEVICES_CURVES_H_
