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
  std::optional<double> start_date;
  /// Of a liquid, as a volume at the surface. That of a gas is its content.
  std::optional<double> pore_volume;
  bool is_gas = false;

  double earliest = 0;
  bool is_finished = false;

  /// The volume in place at first, and the share of that which has left by a step.
  double in_place() const { return pore_volume.value_or(log.start.content); }
  double recovery(const StepRecord& step) const;
  /// The times at which a well has met a limit or left it, between the changes.
  std::vector<double> switches_of(std::size_t well) const;

  /// Whether a step ends too soon after a change for its results to meet the tolerance.
  bool is_early(const StepRecord& step) const {
    return step.time - step.last_change < 0.999 * earliest;
  }
};

/// With its error, if that is estimated and it has one.
std::string cumulative_text(const StepRecord& step, std::size_t well);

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
