#pragma once

#include <string>

#include "estimate/accuracy.hpp"
#include "estimate/goals.hpp"

namespace anisotet {

/// What is promised of a run's accuracy, beside its last round's estimate.
struct Assurance {
  std::vector<Goal> goals;
  std::optional<double> tolerance;
  std::optional<bool> met{};  ///< Only with a tolerance.
  bool covers_all = true;     ///< False if there is an error that the estimate cannot see.
  BracketOrReason flow{};
  /// The largest relative error, and in words whose it is. In time, of all output times.
  double worst = 0;
  std::string finding{};
};

/// Such as "3590 ± 7": the value down to the error's last digit. Six digits if none is known.
std::string with_error(double value, std::optional<double> error);

/// Such as `the rate of the well "A" may be off by 2.1%`.
std::string worst_error_text(const ErrorEstimate& estimate, const std::vector<Goal>& goals);

/// The same, and whether that meets the tolerance.
std::string accuracy_text(const Assurance& assurance);

/// Both limits, each rounded outwards.
std::string bracket_text(const Bracket& bracket);

/// The value at a probe's only point, or the largest error along it.
std::string probe_text(const GoalError& probe);

}  // namespace anisotet
