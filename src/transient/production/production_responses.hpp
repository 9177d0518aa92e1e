#pragma once

#include "algebra/subspace.hpp"
#include "transient/superposition/responses.hpp"

namespace anisotet {

/// The responses of a case whose laws or wells are not linear. They are those of its surrogate, to
/// a rate of one in all wells and to its own sources and boundary values. The run itself is then
/// stepped through in a space of a few shapes.
/// Wells and fractures that begin to exist divide it into epochs. The mesh is made for the last.
class ProductionResponses final : public Responses {
 public:
  /// The arguments must outlive it.
  ProductionResponses(const Mesh& mesh, RunInTime& run);

  std::vector<double> ages() const override { return ages_; }
  std::size_t inputs() const override { return now_->inputs.size(); }
  Equations& equations() const override { return *now_->stepper.equations(); }
  StepJudge& judge() override { return now_->judge; }

  Step step_to(double age, std::size_t input, double accuracy) override;
  StepError judge_step(const Step& step, Care care) override;
  void keep(const Step& step, const StepError* error) override;
  void drop() override;

  void solve(double accuracy, const std::function<void(double)>& begin,
             const std::function<void(const ReducedRow&)>& take) override;
  void pose(double change, const std::vector<Control>& controls) override;
  const Vectors& shapes() const override { return shapes_; }
  const Vectors& richer_shapes() const override { return richer_shapes_; }

 private:
  friend class Forecast;

  enum class Input { wells, data };

  /// A response at one age, of one well or of the data.
  struct Kept {
    double age;
    int well;
    std::vector<double> values, error;
  };

  struct Epoch {
    Epoch(std::size_t own, const Mesh& mesh, const Problem& surrogate, RunInTime& run,
          double oldest);

    std::size_t number;
    Stepper stepper;
    StepJudge judge;
    std::vector<Input> inputs;
    std::optional<Input> posed, richer_posed;
  };

  void enter(std::size_t epoch);
  /// Each well that exists gets a rate, of zero unless the input is theirs.
  void pose_input(Input input);
  void update_richer_data();
  std::vector<double> response_of_well(int well, double age) const;
  /// The change at the nodes for these loads, in an Euler step to an age.
  std::vector<double> response_to(std::span<const double> loads, double age) const;

  const Mesh& mesh_;
  RunInTime& run_;
  double level_;
  Problem surrogate_;
  std::vector<double> ages_, starts_;

  std::unique_ptr<Epoch> last_, earlier_;
  Epoch* now_ = nullptr;

  std::vector<Kept> kept_;
  std::vector<double> with_given_values_, richer_with_given_values_;
  Vectors shapes_, richer_shapes_;
};

}  // namespace anisotet
