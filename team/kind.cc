#include "team/kind.h"

#include <initializer_list>

#include "team/features/features.h"
#include "team/network/network.h"
#include "team/projection/projection.h"
#include "team/rows/rows.h"

namespace evenkeel::team {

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

}  // namespace evenkeel::team
