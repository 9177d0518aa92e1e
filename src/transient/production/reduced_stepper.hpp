#pragma once

#include <Eigen/LU>
#include <optional>

#include "transient/production/lumped_laws.hpp"
#include "transient/production/projected_system.hpp"

namespace anisotet {

/// Where a run in a reduced space has come to. All values are rises above the initial level.
struct ReducedState {
  /// What a Runge-Kutta method integrates.
  struct Sums {
    Column values;                         ///< The coefficients of the shapes.
    Column in_lumps, in_blocks, in_wells;  ///< Contents. Those of the lumps include their blocks'.
    ProjectedSystem::Flows totals;

    void add(double factor, const Sums& other);
  };

  Sums sums;
  Column block_rises, well_rises;
  // Of the last stage.
  ProjectedSystem::Flows rates;
  Column slopes, storing;  ///< Of the values, and of the contents of the lumps.

  /// At rest, but for any well that has an initial value of its own.
  static ReducedState at_start(StoringLaws& laws, const std::vector<Schedule>& wells, double level);
  /// Gives further shapes the coefficient zero.
  void fit_to(const ProjectedSystem& system);
};

/// Takes steps of the true laws in a reduced space, by Alexander's L-stable diagonally implicit
/// Runge-Kutta method of third order. A lump stores and conducts by its law at its mean u. What
/// varies within it has the surrogate's laws.
class ReducedStepper {
 public:
  struct Parts {
    const ProjectedSystem& system;
    StoringLaws& storing;
    Matrix means;  ///< Of those lumps.
    ConductingLaws& conducting;
    Lumps::Projection conductors;
  };

  /// `accuracy` is that of Newton's method. What the parts refer to must outlive it, as the wells
  /// must.
  ReducedStepper(Parts parts, const std::vector<Schedule>& wells, double level, double accuracy);

  /// Nothing if Newton's method fails.
  std::optional<ReducedState> step(const ReducedState& from, double length,
                                   const std::vector<Control>& controls);

  /// Above that at the level.
  double content(const ReducedState& state) const;
  /// What flows into each lump beyond the share that the surrogate's mass matrix stands for.
  Column further_storing(const ReducedState& state) const;
  double prompt_share() const { return parts_.storing.prompt_share; }

  std::size_t newton_steps = 0;

 private:
  bool solve_stage(const ReducedState::Sums& base, double rate,
                   const std::vector<Control>& controls, ReducedState& state);
  /// Sets the state's contents, and returns their slopes.
  Column store(const ReducedState::Sums& base, double rate, ReducedState& state);
  /// What leaves each shape. It renews the derivative of that, if asked.
  Column conduct(const Column& values, bool linearises);
  void factorise(double rate);
  /// Finds the wells' new rates from what would change without them. Returns their changes.
  Column balance_wells(const ReducedState::Sums& base, double rate,
                       const std::vector<Control>& controls, const Column& change,
                       ReducedState& state);

  Parts parts_;
  const std::vector<Schedule>& wells_;
  double level_, accuracy_;
  Eigen::Index fixed_, free_;
  Matrix within_lumps_;  ///< The mass of what varies there.
  Column held_within_;

  // The derivative, which is kept for as long as it serves.
  Column slopes_;
  Matrix mass_, stiffness_, whole_, from_wells_, between_wells_;
  Eigen::PartialPivLU<Matrix> factors_;
  double rate_ = 0;
  bool is_stale_ = true;
};

}  // namespace anisotet
