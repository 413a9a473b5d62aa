#include "problems/kind.h"

#include <initializer_list>

#include "problems/fit/features/features.h"
#include "problems/fit/rows/rows.h"
#include "problems/network/network.h"
#include "problems/projection/projection.h"

namespace evenkeel::problems {

const Kind* KindOf(const v1::Scenario& scenario) {
  const std::initializer_list<const Kind*> kinds = {
      &features::kKind,
      &rows::kKind,
      &kNetwork,
      &kProjection,
  };
  for (const Kind* kind : kinds) {
    if (kind->serves(scenario)) return kind;
  }
  return nullptr;
}

}  // namespace evenkeel::problems
