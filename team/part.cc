#include "team/part.h"

#include "team/fingerprint.h"

namespace evenkeel::team {

uint64_t Part::Digest() const {
  v1::Agent placeless = agent;
  placeless.clear_data();
  return Fingerprint().Add(placeless.SerializeAsString()).value();
}

}  // namespace evenkeel::team
