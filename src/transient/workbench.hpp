#pragma once

#include "transient/grid.hpp"
#include "transient/ledger.hpp"
#include "transient/projection.hpp"
#include "transient/step_judge.hpp"

namespace anisotet {

/// A solution that stands, from which any number of tries at the next step can start.
struct Footing {
  std::shared_ptr<const Grid> grid;  ///< Null at the start, which is given by a formula.
  double time = 0;
  Space space{}, richer_space{};
  std::vector<double> u{}, error{}, held{};
  ValueBounds bounds{};
};

/// What all steps of a run share. The problem and the goals change with the wells' schedules.
struct Setting {
  Problem problem;
  std::vector<Goal> goals;
  const Timeline& timeline;
  const AdaptOptions& options;
  SolverContext context;
  double latest = 0;  ///< The last time at which a coefficient is read before the next change.

  bool estimates() const { return options.estimate || remeshes(options); }
};

/// All that steps on one mesh need, and where the next one starts.
class Workbench {
 public:
  /// Takes the footing over onto the grid. The setting must outlive it.
  Workbench(std::shared_ptr<const Grid> grid, Setting& setting, const Footing& footing,
            double first_end);
  /// After a change of the setting.
  void begin_period(double first_end);

  const std::shared_ptr<const Grid>& grid() const { return grid_; }
  StepEquations& equations() const { return *stepper_->equations(); }
  StepJudge& judge() { return *judge_; }
  const Handover& start() const { return start_; }
  /// With the storage of the time of the start.
  double start_content() const { return start_content_; }
  /// As Tally::storage_drift, for this mesh.
  double storage_drift() const;
  /// Whether no step has stood on it yet, so that what the transfer has stirred up is still there.
  bool is_fresh() const { return is_fresh_; }

  Step take_step(const Footing& footing, double end, double accuracy);
  /// Makes a step the start of the next.
  Footing stand_on(Step step, StepError error);

 private:
  void prepare(double time);
  double initial_content(double first_end) const;
  void take_over(const Footing& footing);
  const System* richer_system() {
    return setting_.estimates() ? &judge_->space().system() : nullptr;
  }

  std::shared_ptr<const Grid> grid_;
  Setting& setting_;
  std::vector<double> factors_;
  std::unique_ptr<Stepper> stepper_;
  std::unique_ptr<StepJudge> judge_;
  Handover start_;
  double start_content_ = 0;
  std::vector<double> slope_;
  bool is_fresh_ = false;
};

}  // namespace anisotet
