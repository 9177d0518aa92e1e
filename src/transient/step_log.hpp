#pragma once

#include "adapt/adapted.hpp"

namespace anisotet {

struct WellState {
  double rate = 0, value = 0;
  double slope = 0;  ///< Of the value, in time.
  double total = 0;  ///< The rate's integral from the start.
  bool has_fixed_rate = false;
  double total_error = 0;
  /// Its u, where the value is what that shows as. The slope is always that of u.
  std::optional<double> unknown{};
};

/// What is kept of each step.
struct StepRecord {
  double time = 0, length = 0;
  double last_change = 0;  ///< The time from which its conditions have held.
  std::size_t elements = 0;
  double u_min = 0, u_max = 0;
  double content = 0;
  /// What the content has gained since the start and no flow accounts for, as a share of the larger
  /// of all that has flowed and all that was there at first.
  double imbalance = 0;
  std::optional<double> error{};  ///< As ErrorEstimate::worst.
  Balance rates{}, totals{};
  std::vector<WellState> wells{};
  /// u at each probe that is a single point; NaN outside the domain.
  std::vector<double> points{};
  std::optional<double> average{};  ///< By volume.
  std::vector<double>
      goal_errors{};  ///< The largest of each. A resumed run lacks the earlier ones.
};

/// All of a log but its steps.
struct Tally {
  StepRecord start;
  std::size_t remeshings = 0, rejected_steps = 0;
  int restarts = 0;
  /// The largest share by which a mesh's storage was scaled, to hold what the first one held.
  double storage_drift = 0;
  PhaseSeconds seconds;
};

/// How a run in time has gone so far.
struct StepLog : Tally {
  std::vector<StepRecord> steps;

  /// Becomes a copy of its own later state, and copies only the new steps.
  void catch_up_with(const StepLog& later) {
    static_cast<Tally&>(*this) = later;
    steps.insert(steps.end(), later.steps.begin() + std::ssize(steps), later.steps.end());
  }
};

}  // namespace anisotet
