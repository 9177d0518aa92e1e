#pragma once

#include "model/control.hpp"
#include "reservoir/tables/time_table.hpp"
#include "reservoir/units.hpp"

namespace anisotet {

/// What is wanted of a file of rates or pressures.
struct ScheduleRequest {
  std::string well;
  Units units;  ///< Those of the fluid's volumes.
  bool is_gas = false, injects = false;
  /// Columns that the user has chosen, by heading or by number from one.
  std::string rate{}, pressure{};
  bool shuts_on_blanks = false;
};

/// One control for each time at which something changes. The table has only the well's rows, and
/// these are their times, in the case's unit. It takes any warnings.
std::vector<Control> controls_in(TimeTable& file, std::span<const double> times,
                                 const ScheduleRequest& request);

/// What a column of measurements may hold. Without a kind, its unit is not known and not converted.
struct MeasuredColumn {
  std::optional<FieldUnit::Kind> kind;
  std::string choice;  ///< By heading or by number from one, if the user has made one.
};

/// For each row, in the case's units, its value if it has one. The request's well is whatever has
/// been measured. Throws InputError unless one column is meant.
std::vector<std::optional<double>> measurements_in(const TimeTable& file,
                                                   std::span<const double> times,
                                                   const MeasuredColumn& wanted,
                                                   const ScheduleRequest& request);

/// A column's values in the case's units, as a factor and an offset. Throws InputError if its unit
/// is not of that kind.
std::array<double, 2> conversion_of(const Table& table, const FieldHeading& heading,
                                    FieldUnit::Kind kind, const Units& units, bool is_gas);

}  // namespace anisotet
