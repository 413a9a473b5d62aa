// The method `auto` for a fit: proximal Newton steps on a working set of blocks.

#ifndef EVENKEEL_CORE_BLOCKS_NEWTON_H_
#define EVENKEEL_CORE_BLOCKS_NEWTON_H_

#include "core/blocks/fit.h"

namespace evenkeel {

FitSolution SolveByNewton(const Dataset& data, const FitSettings& settings,
                          const BlockOptions& options);

}  // namespace evenkeel

#endif  // EVENKEEL_CORE_BLOCKS_NEWTON_H_
