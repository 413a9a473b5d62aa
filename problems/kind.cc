#include <initializer_list>

#include "problems/fit/features/features.h"
#include "problems/fit/rows/rows.h"
#include "problems/network/network.h"
#include "problems/projection/projection.h"
#include "problems/team/team_kind.h"

namespace evenkeel::problems {

const TeamKind* TeamKindOf(const v1::Scenario& scenario) {
  const std::initializer_list<const TeamKind*> kinds = {
      &features::kKind,
      &rows::kKind,
      &kNetwork,
      &kProjection,
  };
  for (const TeamKind* kind : kinds) {
    if (kind->serves(scenario)) return kind;
  }
  return nullptr;
}

}  // namespace evenkeel::problems
