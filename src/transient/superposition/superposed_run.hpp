#pragma once

#include "transient/recorder.hpp"
#include "transient/superposition/responses.hpp"

namespace anisotet {

/// What the Euler steps to one age have shown of the estimate itself, at its worst.
struct AgeFinding {
  double age;
  double safety = 1, energy_share = 0;  ///< As those of Evidence.
  double of_locking = 0;                ///< The relative error that locking adds.
};

/// A whole run on one mesh, as sums of a few shapes. All its rows are found and judged before the
/// first output is given.
class SuperposedRun {
 public:
  /// The responses must have been looked at. The arguments must outlive it.
  SuperposedRun(Responses& responses, const RunInTime& run, std::vector<AgeFinding> findings,
                double accuracy);

  /// The largest error at an output time that calls for a stricter mesh, if any does.
  std::optional<double> missed_by(Recorder& recorder) const;

  /// Adds the rows to the log and gives the outputs, except those up to the time `after`.
  void give_outputs(std::optional<double> after, Recorder& recorder, StepLog& log);

 private:
  /// What an output needs besides its row.
  struct Kept {
    ReducedRow row;
    ValueBounds bounds;
    Verdict verdict;
    Account account;
    StepError error;
  };

  FineValues values_of(std::span<const double> coefficients) const;
  AgeFinding finding_at(double age) const;
  void begin(double content);
  /// Finds a row's solution on the mesh, within the bounds. Returns its content.
  double settle(const ReducedRow& row);
  void add_row(const ReducedRow& row);
  StepError judge(const ReducedRow& row, const ReducedRow::Check& check, bool is_on_mesh);
  void give_output(const StepRecord& record, Kept& kept, Recorder& recorder);

  Responses& responses_;
  const RunInTime& run_;
  std::vector<AgeFinding> findings_;
  double level_;
  Ledger ledger_;
  StepScales scales_;
  ValueBounds bounds_;

  StepRecord start_;
  Solution first_solution_;
  // Of the last row. Their values at the nodes are those of the last that was found on the mesh.
  Step step_;
  Solution solution_;
  double moved_ = 0;  ///< The stored square of what the bounds have changed in those.
  std::vector<StepRecord> rows_;
  std::map<double, Kept> kept_;  ///< By output time.
};

}  // namespace anisotet
