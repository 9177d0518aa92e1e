#pragma once

#include "adapt/stage.hpp"
#include "estimate/goal_errors.hpp"
#include "estimate/richer_space.hpp"
#include "transient/step_scales.hpp"

namespace anisotet {

/// What is known of one step's error.
struct StepError {
  StepScales scales;
  GoalReader::Values values, in_time;
  Shares time;  ///< What the length of this step has added.

  // The rest is found only with the error in space.
  Shares space{};                        ///< What a finer mesh would take away now.
  ErrorEstimate local{};                 ///< The same by goal.
  std::optional<ErrorEstimate> total{};  ///< With all that is left from earlier steps and meshes.
  double of_lag = 0;  ///< The largest share in that which comes from the tubes' lags.
  std::vector<double> error{}, richer{};  ///< The exact solution less u, and itself, by estimate.
  GoalReader::Values changes{};
  double energy = 0;                          ///< Of the solution.
  double roughness = 0, safety = 1;           ///< As ratio_of_changes, and Safety::factor.
  std::vector<double> energies{}, squares{};  ///< Of the local error, on the tetrahedra.
};

/// Follows the error from step to step on one mesh. The error obeys the problem's own equation,
/// with the residual for its source. That is solved loosely in the next richer space, by one
/// implicit Euler step for each of the solution's.
class StepJudge {
 public:
  /// The arguments must outlive it.
  StepJudge(Stepper& stepper, const Timeline& timeline, const std::vector<Goal>& goals,
            Progress progress);

  /// For the stepper's present equations.
  RicherSpace& space();
  const GoalReader& reader() const { return reader_; }

  /// As StepRecord::points.
  std::vector<double> point_values(const Solution& solution) const;

  StepError judge_time(const Step& step, const StepScales& before, const Outlook& outlook) const;

  /// `loads` are the integrals of s times the error at the step's start times the richer
  /// polynomials. `solution` is the step's.
  void judge_space(const Step& step, std::span<const double> loads, const Solution& solution,
                   StepError& found);

  struct Thoroughness {
    Care care;
    bool checks_locking;
  };
  /// Its first part, which finds the error of the present mesh, and returns what earlier steps have
  /// left in the goals.
  GoalReader::Values judge_mesh(const Step& step, std::span<const double> loads,
                                const Solution& solution, Thoroughness thoroughness,
                                StepError& found);
  /// Its second part, which adds all other errors to the total. `field` is the relative change of
  /// the whole of u to the next order.
  void complete(const Step& step, const Solution& solution, const GoalReader::Values& inherited,
                double field, StepError& found) const;

  /// Those for the next step.
  std::vector<double> loads_after(const StepError& found);

  /// Each tetrahedron's part in the local error. The weights say how much each kind matters.
  std::vector<double> element_errors(const StepError& found, const Shares& weights);

 private:
  /// The plain solution with what this order holds of the earlier error, which is no fault of the
  /// present mesh, and the goals' values for that.
  std::pair<FineValues, GoalReader::Values> with_inherited_error(const Step& step,
                                                                 std::span<const double> loads);

  /// On each tetrahedron, the integral of s times the square of an error. With a front it is that
  /// of the error's mean size there, since the next order swings about the bound ahead of it.
  std::vector<double> squares_of(const Step& step, std::span<const double> error) const;
  /// An Euler step smears what a velocity carries, and so would forget earlier errors. With these
  /// loads it is of second order.
  std::vector<double> sharpened(std::span<const double> loads, double rate);
  /// Nothing unless the elements may have locked.
  std::optional<GoalReader::Values> check_locking(const Step& step, const FineValues& exact,
                                                  bool is_settled);

  Stepper& stepper_;
  const Timeline& timeline_;
  GoalReader reader_;
  Progress progress_;
  std::shared_ptr<Equations> lifted_from_;
  std::unique_ptr<RicherSpace> space_;
  std::vector<double> last_change_;
};

}  // namespace anisotet
