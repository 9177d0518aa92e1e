#pragma once

#include "report/history.hpp"
#include "report/matching.hpp"

namespace anisotet {

/// The log-log plot of a well test: against the time since a change, that of the pressure, and its
/// derivative by the logarithm of that time. Where u is a pseudo-pressure, they are those of u.
struct Diagnostic {
  double start = 0;
  /// The well has a fixed pressure, so the change is its drawdown for a unit of its rate.
  bool is_per_rate = false;
  std::vector<std::array<double, 2>> change{}, derivative{};
  /// Of a well that is shut in after it has flowed: its pressure against Horner's time.
  std::vector<std::array<double, 2>> horner{};
  double end = 0;
  double level = 0;  ///< What u is counted from, or for a fixed pressure the drawdown.
  std::vector<std::array<double, 2>>
      jumps{};  ///< The times and the sizes of those of the rate so far.
};

/// One for each change of the well's own control that lasts for a decade of time or more. After
/// earlier fixed rates, the derivative is by their superposition time.
std::vector<Diagnostic> diagnostics_of(const History& history, std::size_t well);

/// The same plot from measurements of the well's pressure, or of its rate if the pressure is fixed.
/// They are averaged over tenths of a decade, and the derivative is fitted over three of those.
Diagnostic diagnostic_of_measured(const Diagnostic& plot, const Comparison& comparison);

}  // namespace anisotet
