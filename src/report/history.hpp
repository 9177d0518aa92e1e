#pragma once

#include "anisotet/solve.hpp"
#include "reservoir/production.hpp"
#include "transient/step_log.hpp"

namespace anisotet {

/// What is reported of one output time.
struct Moment {
  StepRecord record;
  std::vector<ProbeValues> probes;  ///< With their names and values alone.
  std::optional<ErrorEstimate> estimate;
  std::optional<ErrorNorms> errors;
  bool is_in_pieces = false;  ///< Whether its solution was written by several ranks.
};

/// A run in time, as far as it has come.
struct History {
  StepLog log;
  std::vector<Moment> moments;
  std::vector<std::string> wells, points;  ///< The names of those of a StepRecord.
  Outlets outlets;
  std::optional<Units> units;
  double earliest = 0;
  bool is_finished = false;

  /// Whether a step ends too soon after a change for its results to meet the tolerance.
  bool is_early(const StepRecord& step) const {
    return step.time - step.last_change < 0.999 * earliest;
  }
};

/// The columns of history.csv, from one of its steps on.
std::vector<Column> history_columns(const History& history, std::size_t first = 0);

/// That of an output's solution.
std::string moment_file(std::size_t number, bool in_pieces);
bool is_moment_file(std::string_view name);

/// The text of a file by which ParaView opens those as a series. From a later moment on, it is what
/// takes the place of the end of the text before.
std::string to_pvd(const History& history, std::size_t first = 0);
inline constexpr std::string_view kEndOfPvd = "</Collection>\n</VTKFile>\n";

}  // namespace anisotet
