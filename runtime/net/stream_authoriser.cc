#include "runtime/net/stream_authoriser.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "runtime/machine/machine.h"
#include "runtime/net/outbox.h"
#include "solver/base/status_macros.h"

namespace evenkeel::net {
namespace {

// These bound the cache of names, since without TLS a party holds every name that it cares to use.
constexpr size_t kMostProven = 4096;
constexpr size_t kLongestRemembered = 256;
constexpr size_t kQuotedBytes = 100;

bool Belongs(const v1::Envelope& envelope, Traffic traffic) {
  const bool from_agent = envelope.from() != runtime::kCoordinator;
  const bool to_agent = envelope.to() != runtime::kCoordinator;
  switch (traffic) {
    case Traffic::kPeerMessages:
      return from_agent && to_agent && (envelope.has_peer() || envelope.has_work());
    case Traffic::kReports:
      return from_agent && !to_agent &&
             (envelope.has_report() || envelope.has_trouble() || envelope.has_work());
    case Traffic::kDirectives:
      return !from_agent && to_agent && (envelope.has_directive() || envelope.has_work());
    case Traffic::kNone:
      break;
  }
  return false;
}

}  // namespace

absl::Status StreamAuthoriser::CheckRole() const {
  const Role role = inbound_ == Traffic::kDirectives ? Role::kCoordinator : Role::kAgent;
  if (party_.MayActAs(role)) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("this stream needs a certificate with the role ", RoleName(role)));
}

absl::Status StreamAuthoriser::Check(const v1::Batch& batch) {
  if (batch.format() > runtime::kMessageFormat) {
    return absl::FailedPreconditionError(
        absl::StrCat("message format ", batch.format(), " is newer than format ",
                     runtime::kMessageFormat, ", which the receiver reads; upgrade the receiver"));
  }
  if (batch.format() == 0) return absl::InvalidArgumentError("a batch has no format version");
  if (batch.envelopes_size() > kMaxBatchEnvelopes) {
    return absl::InvalidArgumentError(
        absl::StrCat("a batch has more than ", kMaxBatchEnvelopes, " envelopes"));
  }
  for (const v1::Envelope& envelope : batch.envelopes()) EK_RETURN_IF_ERROR(Check(envelope));
  return absl::OkStatus();
}

absl::Status StreamAuthoriser::Check(const v1::Envelope& envelope) {
  if (!Belongs(envelope, inbound_)) {
    return absl::PermissionDeniedError("an envelope does not belong on this stream");
  }
  if (SpeaksFor(envelope.from())) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("the sender's certificate does not hold the name \"",
                   absl::Utf8SafeCEscape(envelope.from().substr(0, kQuotedBytes)), "\""));
}

bool StreamAuthoriser::SpeaksFor(const std::string& name) {
  if (proven_.contains(name)) return true;
  if (name == runtime::kCoordinator ? !party_.MayActAs(Role::kCoordinator)
                                    : !party_.MaySpeakFor(name)) {
    return false;
  }
  if (proven_.size() < kMostProven && name.size() <= kLongestRemembered) proven_.insert(name);
  return true;
}

}  // namespace evenkeel::net
