#pragma once

#include "report/history.hpp"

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
};

/// One for each change of the well's own control that lasts for a decade of time or more. After
/// earlier fixed rates, the derivative is by their superposition time.
std::vector<Diagnostic> diagnostics_of(const History& history, std::size_t well);

}  // namespace anisotet
