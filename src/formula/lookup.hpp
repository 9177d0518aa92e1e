#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formula/interval.hpp"

namespace anisotet {

/// A function that is given by rows. It is linear between them and constant beyond them.
struct Lookup {
  std::string name;
  std::vector<double> arguments;  ///< Ascending. One that stands twice makes a jump.
  std::vector<double> values;

  double value_at(double argument) const;
  /// At a row, that of the piece after it, unless it is the last.
  double slope_at(double argument) const;
  Interval range_in(const Interval& given) const;
  bool jumps() const;
};

inline double looked_up(Op op, const Lookup& table, double argument) {
  return op == Op::table ? table.value_at(argument) : table.slope_at(argument);
}

/// The tables that the formulas of one case may call.
using Lookups = std::shared_ptr<const std::vector<Lookup>>;

}  // namespace anisotet
