#include "solver/devices/field_reader.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "evenkeel/v1/scenario.pb.h"
#include "solver/base/check.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/devices/series.h"

namespace evenkeel::devices {
namespace {

// Checks `value`, and makes it infinite if the solver would read it so.
absl::Status Admit(const char* name, const Allowed& allowed, double& value) {
  const bool within = value >= allowed.least && value <= allowed.most;
  if (!within) return BrokenRule(name, value, allowed.rule);
  if (std::abs(value) >= math::kNoLimit) value = std::copysign(math::kInfinity, value);
  return absl::OkStatus();
}

}  // namespace

absl::Status BrokenRule(std::string_view field, double value, const std::string& rule) {
  return FieldError(field, absl::StrCat("is ", NumberText(value), ", but must ", rule));
}

double FieldReader::Number(const char* name, const Allowed& allowed, std::optional<double> absent) {
  const auto* field = Given(name, absent);
  if (field == nullptr) return absent.value_or(0);
  double value = device_.GetReflection()->GetDouble(device_, field);
  status_.Update(Admit(name, allowed, value));
  return value;
}

std::vector<double> FieldReader::Series(const char* name, const Allowed& allowed,
                                        std::optional<double> absent) {
  const auto* field = Given(name, absent);
  if (field == nullptr) return Expand(v1::Series(), periods_, absent.value_or(0));
  const auto& series =
      static_cast<const v1::Series&>(device_.GetReflection()->GetMessage(device_, field));
  status_.Update(CheckLength(series, periods_, name));
  if (!status_.ok()) return {};
  std::vector<double> values = Expand(series, periods_, absent.value_or(0));
  for (int period = 0; period < periods_ && status_.ok(); ++period) {
    status_ = InPeriod(Admit(name, allowed, values[period]), period, series.values_size());
  }
  return values;
}

const google::protobuf::FieldDescriptor* FieldReader::Given(const char* name,
                                                            std::optional<double> absent) {
  const auto* field = device_.GetDescriptor()->FindFieldByName(name);
  EK_CHECK(field != nullptr);
  if (device_.GetReflection()->HasField(device_, field)) return field;
  if (!absent) status_.Update(FieldError(name, "is missing, and has no default"));
  return nullptr;
}

}  // namespace evenkeel::devices
