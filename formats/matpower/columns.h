// The names that MATPOWER's idx_bus, idx_gen, idx_brch and idx_cost give to columns.

#ifndef EVENKEEL_FORMATS_MATPOWER_COLUMNS_H_
#define EVENKEEL_FORMATS_MATPOWER_COLUMNS_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string_view>

namespace evenkeel::formats::matlab {

inline constexpr auto kBusColumns = std::to_array<std::string_view>(
    {"BUS_I", "BUS_TYPE", "PD", "QD", "GS", "BS", "BUS_AREA", "VM", "VA", "BASE_KV", "ZONE", "VMAX",
     "VMIN", "LAM_P", "LAM_Q", "MU_VMAX", "MU_VMIN"});
inline constexpr auto kGenColumns = std::to_array<std::string_view>(
    {"GEN_BUS", "PG",     "QG",  "QMAX",    "QMIN",    "VG",      "MBASE",  "GEN_STATUS", "PMAX",
     "PMIN",    "PC1",    "PC2", "QC1MIN",  "QC1MAX",  "QC2MIN",  "QC2MAX", "RAMP_AGC",   "RAMP_10",
     "RAMP_30", "RAMP_Q", "APF", "MU_PMAX", "MU_PMIN", "MU_QMAX", "MU_QMIN"});
inline constexpr auto kBranchColumns = std::to_array<std::string_view>(
    {"F_BUS",  "T_BUS", "BR_R",  "BR_X",      "BR_B",   "RATE_A",    "RATE_B",
     "RATE_C", "TAP",   "SHIFT", "BR_STATUS", "ANGMIN", "ANGMAX",    "PF",
     "QF",     "PT",    "QT",    "MU_SF",     "MU_ST",  "MU_ANGMIN", "MU_ANGMAX"});
inline constexpr auto kCostColumns =
    std::to_array<std::string_view>({"MODEL", "STARTUP", "SHUTDOWN", "NCOST", "COST"});

// The number of the column with this name, counted from 1. NaN for any other name.
constexpr double ColumnNumber(std::string_view name) {
  using Names = std::span<const std::string_view>;
  for (const Names names :
       {Names(kBusColumns), Names(kGenColumns), Names(kBranchColumns), Names(kCostColumns)}) {
    const auto found = std::ranges::find(names, name);
    if (found != names.end()) return static_cast<double>(found - names.begin() + 1);
  }
  return NAN;
}

}  // namespace evenkeel::formats::matlab

#endif  // EVENKEEL_FORMATS_MATPOWER_COLUMNS_H_
