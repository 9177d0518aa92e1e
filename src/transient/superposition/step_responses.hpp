#pragma once

#include "transient/step_solver.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/superposition/reduced_basis.hpp"

namespace anisotet {

/// The times after a change at which the step responses are looked at, from the whole length of
/// the run down to the earliest.
std::vector<double> ages_to_look_at(const Timeline& timeline);

/// The step responses of all inputs on one mesh. One implicit Euler step from the start to an age
/// is a response's Laplace transform there, and shows what the mesh lacks at about that age. Its
/// matrix also gives the shapes of a rational Krylov space that holds the response around then.
class StepResponses {
 public:
  /// The arguments must outlive it.
  StepResponses(const Mesh& mesh, RunInTime& run, const Inputs& inputs);

  Equations& equations() const { return *stepper_.equations(); }
  StepJudge& judge() { return judge_; }

  /// Gives the wells their controls from a change on.
  void pose(double change);

  /// Takes that Euler step for one input.
  Step step_to(double age, std::size_t input, double accuracy);
  /// The last one's error in space.
  StepError judge_step(const Step& step, Care care);

  /// Keeps what the last step has shown. The ages must come in their order, and all inputs at each.
  void keep(const Step& step, const StepError* error);
  /// After the steps to an age: adds shapes until the responses are that accurate around then.
  void enrich(double age, double accuracy);
  /// After the last age.
  void complete();
  /// Forgets all shapes.
  void drop();

  const ReducedBasis& basis() const { return *basis_; }
  /// The last shape of each age and input. The others are found without them, so what they add
  /// shows the error in time.
  std::span<const std::size_t> last_shapes() const { return last_shapes_; }
  /// Of the next order, if errors are estimated. It has the same shapes, and then those of errors.
  const ReducedBasis* richer_basis() const { return richer_.get(); }

 private:
  void begin_bases(double slowest_rate);
  void add_constants();
  /// The shape that the model's response to an input lacks most at an age.
  std::vector<double> correction(const ReducedModel& model, std::size_t input, double age,
                                 bool of_mean);
  /// The largest relative one between two models' responses, in energy, from an age to the one
  /// before.
  double difference(const ReducedModel& before, const ReducedModel& after, std::size_t input,
                    double age) const;

  RunInTime& run_;
  const Inputs& inputs_;
  double level_;
  std::optional<double> posed_, richer_posed_;
  Stepper stepper_;
  StepJudge judge_;

  std::unique_ptr<ReducedBasis> basis_, richer_;
  Vectors errors_;  ///< Of all steps.
  std::vector<std::size_t> last_shapes_;
};

}  // namespace anisotet
