#pragma once

#include "transient/allowance.hpp"
#include "transient/recorder.hpp"
#include "transient/step_lengths.hpp"
#include "transient/step_solver.hpp"

namespace anisotet {

/// The steps of one attempt at a run in time, each as a stage. A step whose error is too large is
/// taken again, shorter or on a new mesh.
class TimeStage final : public Stage {
 public:
  /// It takes away any checkpoint of `marching`, and goes on from there. Otherwise it starts on
  /// `first`, and leaves there the mesh on which its first step has stood. All must outlive it.
  TimeStage(RunInTime& run, const Outlook& outlook, AdaptiveMesh& first, double strictness,
            MarchOptions& marching);

  /// The error at the output time where it has given up for a stricter attempt, if it has.
  std::optional<double> missed_by() const { return missed_by_; }
  double strictness() const { return carried_.strictness; }

  void solve() override;
  void keep_bounds() override {}  // Each try has done so.
  void remesh(const MeshOrder& order, const Shares& weights) override;
  Outcome conclude(Ending ending) override;

  double elements() const override { return double(element_count(mesh_.whole())); }
  bool is_first() const override { return time_ == 0; }
  Finding finding() override;
  double unevenness(const Shares& weights) override;

 private:
  /// One try at the next step.
  struct Trial {
    Step step;
    Solution solution;
    StepError error;
    std::optional<std::vector<double>> element_errors{};
    bool hides_peak = false;
    ShapeError shape{};
  };

  void charge(double& phase) { recorder_.charge(phase); }
  Allowance allowance() const;
  Problem problem_of_trial() const;

  double target() const;
  bool follows_change() const { return time_ == timeline_.changes[period_]; }
  bool shortens();
  /// It is as much shorter as Newton's method needs.
  Step take_step();
  void resume(Checkpoint checkpoint);
  void pose_period(std::size_t period);

  /// Whether a well has passed a limit in the trial, which must then be taken again.
  bool switches_wells();
  void make_solver(double first_end);
  const std::vector<double>& element_errors(const Shares& weights);
  void open_ledger();
  StepRecord& book_step();
  void extend(Trail& trail) const;

  RunInTime& run_;
  const Timeline& timeline_;
  const AdaptOptions& options_;
  const Outlook& outlook_;

  StepLog& log_;
  AdaptiveMesh& first_;

  AdaptiveMesh mesh_;
  Recorder recorder_;
  Carried& carried_ = recorder_.carried;
  Ledger ledger_;
  double time_ = 0;
  std::size_t period_ = 0;  ///< The number of the last change.
  std::vector<WellSwitch> switches_;
  std::size_t switches_now_ = 0;  ///< At the present time.
  StepLengths lengths_;
  std::optional<State> state_;  ///< While no step has stood on the present mesh.
  std::unique_ptr<StepSolver> solver_;

  Trial trial_;
  double time_excess_ = 0;
  bool is_timed_ = false;  ///< The length has been found on an earlier mesh.
  std::optional<double> missed_by_;
};

}  // namespace anisotet
