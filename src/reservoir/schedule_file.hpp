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

/// The column that a user's heading or number means. Throws InputError if there is none.
std::size_t chosen_column(const TimeTable& file, const std::string& choice);

/// A column's values in the case's units, as a factor and an offset. Throws InputError if its unit
/// is not of that kind.
std::array<double, 2> conversion_of(const Table& table, const FieldHeading& heading,
                                    FieldUnit::Kind kind, const Units& units, bool is_gas);

}  // namespace anisotet
