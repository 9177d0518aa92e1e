#pragma once

#include "adapt/options.hpp"
#include "transient/choices.hpp"
#include "transient/projection.hpp"
#include "transient/step_judge.hpp"

namespace anisotet {

/// What all steps of a run share. The problem and the goals change with the wells' schedules.
struct RunInTime {
  Problem problem;
  std::vector<Goal> goals;
  const Timeline& timeline;
  const AdaptOptions& options;
  SolverContext context;
  Period period{};
  Choices* choices = nullptr;  ///< Only of a run that follows a trail.

  /// Gives it the coefficients of a period, by its number, and these controls.
  void pose(std::size_t number, const std::vector<Control>& controls);
  bool estimates() const { return options.estimate || remeshes(options); }
};

/// All that steps on one mesh need, and where the next one starts.
class StepSolver {
 public:
  /// Takes a state over onto the mesh, or without one the initial values. The mesh and the run must
  /// outlive it.
  StepSolver(const Mesh& mesh, RunInTime& run, const State* state, double first_end);

  /// After a change of the run's problem.
  void begin_period(double first_end);

  Equations& equations() const { return *stepper_->equations(); }
  StepJudge& judge() { return *judge_; }
  const Projection& start() const { return start_; }
  /// With the storage of the time of the start.
  double start_content() const { return start_content_; }
  /// As Tally::storage_drift, for this mesh.
  double storage_drift() const;
  /// Whether no step has stood on it yet, so that what the transfer has stirred up is still there.
  bool is_fresh() const { return is_fresh_; }

  Step take_step(double end, double accuracy);
  /// Without the whole step, which only shows the error.
  Step take_halves(double end, double accuracy);

  /// Makes a step the start of the next.
  void stand_on(const Step& step, const StepError& error);

  /// Of the last step that has stood on this mesh, if one has.
  std::optional<State> state();

 private:
  void prepare(double time);
  /// Returns u after the first.
  std::vector<double> advance_by_halves(double accuracy, Step& step);
  // Each does nothing unless the problem is pointwise.
  void limit_laws(const ValueBounds& bounds) const;
  std::vector<double> contents_of(std::span<const double> u) const;
  /// Gives those that have one their own initial value.
  void fill_wells();
  double initial_content(double first_end) const;
  State steady_state() const;
  void take_over(const State& state);
  const System* richer_system() { return run_.estimates() ? &judge_->space().system() : nullptr; }

  const Mesh& mesh_;
  RunInTime& run_;
  std::vector<double> factors_;
  std::unique_ptr<Stepper> stepper_;
  std::unique_ptr<StepJudge> judge_;

  // At the start of the next step.
  double time_ = 0;
  Projection start_;
  double start_content_ = 0;
  std::vector<double> slope_, error_, held_, contents_;
  bool is_fresh_ = false, has_stood_ = false;
};

}  // namespace anisotet
