// A table of generators: the column `name`, and any of min, max, quadratic, linear and constant.

#ifndef EVENKEEL_FORMATS_TABLE_GENERATORS_H_
#define EVENKEEL_FORMATS_TABLE_GENERATORS_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "problems/allocation/input_builder.h"

namespace evenkeel::formats {

absl::StatusOr<problems::Input> ReadGenerators(std::string_view text,
                                               problems::InputBuilder& builder);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_TABLE_GENERATORS_H_
