#include "team/kind.h"

#include <initializer_list>

#include "team/network/network.h"
#include "team/projection/projection.h"

namespace evenkeel::team {

const Kind* KindOf(const v1::Scenario& scenario) {
  const std::initializer_list<const Kind*> kinds = {
      // One a line.
      &kNetwork,
      &kProjection,
  };
  for (const Kind* kind : kinds) {
    if (kind->serves(scenario)) return kind;
  }
  return nullptr;
}

}  // namespace evenkeel::team
