#pragma once

#include "reservoir/fluid/gas.hpp"
#include "reservoir/tables/table.hpp"
#include "reservoir/units.hpp"

namespace anisotet {

/// From columns of the pressure, of Z or the volume factor, and of the viscosity. Without headings
/// they stand in that order, with Z. The temperature is in kelvin.
Gas::Table gas_table_of(const Table& table, const Units& units, double temperature);

}  // namespace anisotet
