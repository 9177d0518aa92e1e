#pragma once

#include <memory>

#include "transient/step_solver.hpp"

namespace anisotet {

/// A run on one mesh at one time, as a sum of a few shapes.
struct ReducedRow {
  double time = 0, last_change = 0;
  std::vector<Control> controls;
  std::vector<double> values, slopes;  ///< The coefficients.
  Balance rates, totals;
  GoalReader::Values goals{};

  /// Where the laws are not those of the equations.
  struct Own {
    double content;
    std::map<int, double> well_values;
    ValueRange driven;  ///< The values that the wells have drawn u to.
    bool needs_mesh;    ///< Of a long record, only some rows are worth finding u everywhere.
  };
  std::optional<Own> own{};

  /// What other solutions show of its error.
  struct Check {
    GoalReader::Values changes;  ///< To the next order.
    GoalReader::Values in_time;  ///< The sizes of those that the reduced space has, and any steps.
    std::vector<double> richer_change;  ///< The coefficients of the richer shapes in the first.
    std::array<double, 2> squares;      ///< Of both, as those of ReducedEquations::stored_square.
    /// The same two for each well's total, where it may have switched.
    std::vector<std::array<double, 2>> of_totals{};
  };
  std::optional<Check> check{};
};

/// What a run that has one mesh for all its times finds on it. One implicit Euler step from the
/// start to an age is a step response's Laplace transform there, and shows what the mesh lacks at
/// about that age. Its matrix also gives shapes that hold the response around then.
class Responses {
 public:
  Responses() = default;
  Responses(const Responses&) = delete;
  Responses& operator=(const Responses&) = delete;
  virtual ~Responses() = default;

  /// Descending.
  virtual std::vector<double> ages() const = 0;
  virtual std::size_t inputs() const = 0;
  virtual Equations& equations() const = 0;
  virtual StepJudge& judge() = 0;

  /// Takes that Euler step for one input.
  virtual Step step_to(double age, std::size_t input, double accuracy) = 0;
  /// The last one's error in space.
  virtual StepError judge_step(const Step& step, Care care) = 0;
  /// Keeps what the last step has shown. The ages must come in their order, and all inputs at each.
  virtual void keep(const Step& step, const StepError* error) = 0;
  /// After the steps to an age: adds shapes until the responses are that accurate around then.
  virtual void enrich(double /*age*/, double /*accuracy*/) {}
  /// Forgets all that was kept, and is ready for those steps again.
  virtual void drop() = 0;

  /// After all that: solves the run to this accuracy. It calls `begin` with the content at the
  /// start, and then `take` with each row, for which it is posed meanwhile.
  virtual void solve(double accuracy, const std::function<void(double)>& begin,
                     const std::function<void(const ReducedRow&)>& take) = 0;
  /// Gives the equations, the run's problem and its goals the controls of a row.
  virtual void pose(double change, const std::vector<Control>& controls) = 0;
  virtual const Vectors& shapes() const = 0;
  /// Of the next order, if errors are estimated.
  virtual const Vectors& richer_shapes() const = 0;

 protected:
  /// These serve `step_to` and `judge_step`.
  static Step euler_step(Stepper& stepper, double level, double age, double accuracy);
  StepError error_of_euler_step(const Step& step, Care care);
};

/// As StepRecord::points.
std::vector<double> points_of(const RunInTime& run, const ReducedRow& row);

std::vector<double> counted_from(double level, const FineValues& values);

}  // namespace anisotet
