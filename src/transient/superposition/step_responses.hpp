#pragma once

#include "transient/step_solver.hpp"
#include "transient/superposition/inputs.hpp"
#include "transient/superposition/reduced_basis.hpp"
#include "transient/superposition/responses.hpp"

namespace anisotet {

/// The step responses of all inputs of a linear case, in a rational Krylov space, and their sum.
class StepResponses final : public Responses {
 public:
  /// The arguments must outlive it.
  StepResponses(const Mesh& mesh, RunInTime& run, const Inputs& inputs);

  std::vector<double> ages() const override {
    return ages_between(run_.timeline.earliest, run_.timeline.end());
  }
  std::size_t inputs() const override { return inputs_.size(); }
  Equations& equations() const override { return *stepper_.equations(); }
  StepJudge& judge() override { return judge_; }

  Step step_to(double age, std::size_t input, double accuracy) override;
  StepError judge_step(const Step& step, Care care) override;
  void keep(const Step& step, const StepError* error) override;
  void enrich(double age, double accuracy) override;
  void drop() override;

  void solve(double accuracy, const std::function<void(double)>& begin,
             const std::function<void(const ReducedRow&)>& take) override;
  void pose(double change, const std::vector<Control>& controls) override;
  const Vectors& shapes() const override { return basis_->shapes(); }
  const Vectors& richer_shapes() const override { return richer_->shapes(); }

 private:
  struct Models {
    ReducedModel plain, shorter;  ///< The second lacks the last shapes.
    std::optional<ReducedModel> richer;
  };

  void pose(double change);
  void complete();
  ReducedRow row_at(const Models& models, double change, double time) const;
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

  /// The second is of the next order. It has the same shapes, and then those of errors.
  std::unique_ptr<ReducedBasis> basis_, richer_;
  Vectors errors_;  ///< Of all steps.
  /// The last shape of each age and input. The others are found without them, so what they add
  /// shows the error in time.
  std::vector<std::size_t> last_shapes_;
};

}  // namespace anisotet
