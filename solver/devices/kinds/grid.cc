// A tie to a wider grid, which imports (x > 0) and exports at given prices. With a `peak_price` it
// carries forward `initial_peak`, the highest import so far. That affects only the cost, so the tie
// does not depend on measurements, and HasState stays false.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solver/allocation/energy_devices.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/devices/field_reader.h"
#include "solver/devices/kind.h"
#include "solver/devices/series.h"

namespace evenkeel::devices {
namespace {

// A grid's fields, each within its own range.
struct Tariff {
  std::vector<double> import_price;
  std::vector<double> export_price;
  std::vector<double> max_import;
  std::vector<double> max_export;
  double peak_price = 0;
  double initial_peak = 0;
};

std::vector<double> ReadImportPrice(FieldReader& fields) {
  return fields.Series("import_price", kAnyAmount, kRequired);
}

std::vector<double> ReadExportPrice(FieldReader& fields) {
  return fields.Series("export_price", kAnyAmount, 0);
}

absl::StatusOr<Tariff> ReadTariff(const v1::Grid& given, int periods) {
  FieldReader fields(given, periods);
  Tariff tariff = {.import_price = ReadImportPrice(fields),
                   .export_price = ReadExportPrice(fields),
                   .max_import = fields.Series("max_import", kUpperLimit, math::kInfinity),
                   .max_export = fields.Series("max_export", kUpperLimit, math::kInfinity),
                   .peak_price = fields.Number("peak_price", kNotNegative, 0),
                   .initial_peak = fields.Number("initial_peak", kNotNegative, 0)};
  EK_RETURN_IF_ERROR(fields.status());
  return tariff;
}

// The first period in which importing and exporting at once would earn money. The cost is not
// convex there.
std::optional<int> FirstArbitrage(const Tariff& tariff) {
  for (int t = 0; t < tariff.import_price.size(); ++t) {
    const bool both_ways = tariff.max_import[t] != 0 && tariff.max_export[t] != 0;
    if (both_ways && tariff.export_price[t] > tariff.import_price[t]) return t;
  }
  return std::nullopt;
}

// Whether the import price is sound, and the export price is out of range or allows arbitrage.
bool ExportPriceIsAtFault(const v1::Grid& given, int periods) {
  FieldReader fields(given, periods);
  ReadImportPrice(fields);
  if (!fields.status().ok()) return false;
  ReadExportPrice(fields);
  if (!fields.status().ok()) return true;
  const absl::StatusOr<Tariff> tariff = ReadTariff(given, periods);
  return tariff.ok() && FirstArbitrage(*tariff).has_value();
}

class Grid final : public Kind {
 public:
  absl::StatusOr<math::Device> Model(const v1::Agent& agent,
                                     const math::Market& market) const override {
    EK_ASSIGN_OR_RETURN(const Tariff tariff, ReadTariff(agent.grid(), market.periods));
    if (const std::optional<int> t = FirstArbitrage(tariff)) {
      return FieldError(
          "export_price",
          absl::StrCat(
              "is ", NumberText(tariff.export_price[*t]),
              agent.grid().has_export_price() ? "" : " (the default)", " in period ", *t,
              ", but must not be above import_price, ", NumberText(tariff.import_price[*t]),
              ": importing and exporting at once would earn money, and one meter cannot do "
              "both; lower it, or set max_export to 0"));
    }
    return math::GridDevice({tariff.import_price, tariff.export_price, tariff.max_import,
                             tariff.max_export, tariff.peak_price, tariff.initial_peak});
  }

  double SeriesDefault(std::string_view field) const override {
    return field == "max_import" || field == "max_export" ? math::kInfinity : 0;
  }

  void CarryForward(const v1::Agent& agent, const math::Market& /*market*/, double x,
                    double /*fraction*/, v1::Agent& changes) const override {
    if (agent.grid().peak_price() > 0) {
      changes.mutable_grid()->set_initial_peak(std::max(agent.grid().initial_peak(), x));
    }
  }

  bool IsMeasurement(const v1::Agent& change) const override {
    return change.grid().has_initial_peak();
  }

  // The peak does not drift within a period, so it does not matter when it was measured.
  void DateMeasurement(const Update& /*update*/, const v1::Agent& /*measured*/,
                       v1::InputsRecord& /*record*/) const override {}

  // The two prices may come from different sources, and cross in a period that enters the horizon.
  std::optional<std::string> RepairData(const math::Market& market,
                                        v1::Agent& agent) const override {
    const v1::Grid& given = agent.grid();
    if (!ExportPriceIsAtFault(given, market.periods)) return std::nullopt;
    v1::Series capped;
    for (int period = 0; period < market.periods; ++period) {
      capped.add_values(
          std::min(At(given.export_price(), period, 0), At(given.import_price(), period, 0)));
    }
    *agent.mutable_grid()->mutable_export_price() = capped;
    return "its export_price is above its import_price in the horizon, and counts as equal there";
  }
};

}  // namespace

const Kind& GridKind() {
  static const Grid kind;
  return kind;
}

}  // namespace evenkeel::devices
