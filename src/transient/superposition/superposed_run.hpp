#pragma once

#include "transient/recorder.hpp"
#include "transient/superposition/step_responses.hpp"

namespace anisotet {

/// What the Euler steps to one age have shown of the estimate itself, at its worst.
struct AgeFinding {
  double age;
  double safety = 1, energy_share = 0;  ///< As those of Evidence.
  double of_locking = 0;                ///< The relative error that locking adds.
};

/// A whole run on one mesh, as the sum of its step responses. All its rows are found and judged
/// before the first output is given.
class SuperposedRun {
 public:
  /// The responses must be complete. The arguments must outlive it.
  SuperposedRun(StepResponses& responses, const RunInTime& run, const Inputs& inputs,
                std::vector<AgeFinding> findings);

  /// The largest error at an output time that calls for a stricter mesh, if any does.
  std::optional<double> missed_by(Recorder& recorder) const;

  /// Adds the rows to the log and gives the outputs, except those up to the time `after`.
  void give_outputs(std::optional<double> after, Recorder& recorder, StepLog& log);

 private:
  /// What an output needs besides its row.
  struct Kept {
    std::vector<double> coefficients;
    ValueBounds bounds;
    Verdict verdict;
    Account account;
    StepError error;
  };

  struct Models {
    ReducedModel plain, shorter;  ///< The second lacks the last shapes.
    std::optional<ReducedModel> richer;
  };

  FineValues values_of(std::span<const double> coefficients) const;
  AgeFinding finding_at(double age) const;
  void add_row(const Models& models, double time, double age);
  StepError judge(const Models& models, const Motion& motion, const Step& step,
                  const Solution& solution, double age);
  void give_output(const StepRecord& record, Kept& kept, Recorder& recorder);

  StepResponses& responses_;
  const RunInTime& run_;
  std::vector<AgeFinding> findings_;
  double level_;
  Ledger ledger_;
  StepScales scales_;
  ValueBounds bounds_;

  StepRecord start_;
  Solution first_solution_;
  std::vector<StepRecord> rows_;
  std::map<double, Kept> kept_;  ///< By output time.
};

}  // namespace anisotet
