// A MATPOWER case, of version 1 or 2, as a dispatch without a network.

#ifndef EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_
#define EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "problems/allocation/input_builder.h"

namespace evenkeel::formats {

absl::StatusOr<problems::Input> ReadMatpower(std::string_view text,
                                             problems::InputBuilder& builder);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_MATPOWER_MATPOWER_H_
