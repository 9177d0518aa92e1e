#pragma once

#include <string>

#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "reservoir/tables/time_table.hpp"

namespace anisotet {

/// The file of a schedule or of measurements, given by its name or as a table with `file` and
/// perhaps `dates`.
struct TimeFile {
  /// If the file has several wells, it keeps the rows of this one. `unit` is as that of a TimeUse.
  TimeFile(const Entry& entry, const std::string& well, const Document& document, double unit);

  /// Those of the rows, in the case's unit and from its start.
  std::vector<double> times_in(const TimeUse& use) const;
  /// Such as "from 0 to 30, from gauge.csv".
  std::string extent() const;

  TimeTable file;
  TimeTable::Times times;
};

/// A column's heading or number as text; empty for a missing entry.
std::string column_choice(const Entry& entry);

}  // namespace anisotet
