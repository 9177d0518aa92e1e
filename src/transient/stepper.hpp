#pragma once

#include "discrete/solve.hpp"
#include "transient/step_equations.hpp"
#include "transient/timeline.hpp"

namespace anisotet {

/// Adds `factor` times the rates to a sum of them.
void add_rates(double factor, const Balance& rates, Balance& sum);

/// What the sources give, less all outflows.
double net_gain(const Balance& rates);

/// Where one or more steps have led. No bound has been seen to yet.
struct Advance {
  FineValues values;
  std::vector<double> slope{};    ///< du/dt. Empty if it is not known.
  std::vector<double> surplus{};  ///< As surplus_at_nodes, less what is stored.
  ValueBounds bounds{};           ///< From all data up to now.
  Balance rates{};
  Balance totals{};   ///< The rates' integrals over those steps.
  double stored = 0;  ///< That of s du/dt, which is the change of the content unless s changes.
};

/// Takes steps on one mesh between two changes, by the L-stable diagonally implicit Runge-Kutta
/// method of second order. Both its stages have one matrix.
class Stepper {
 public:
  /// No coefficient is read after `latest`. The first is read at `time`.
  Stepper(const Mesh& mesh, const Problem& problem, const Timeline& timeline,
          std::span<const double> factors, SolverContext& context, int order, double time,
          double latest);

  /// Those of the time last visited.
  const std::shared_ptr<StepEquations>& equations() const { return equations_; }
  void visit(double time);
  /// Makes the equations anew, for other factors or another schedule.
  void rebuild(std::span<const double> factors);

  /// `accuracy` is that of the linear solves.
  void step(double time, double length, double accuracy, Advance& advance);

 private:
  /// For each given value, what the first stage of a step adds to it.
  std::vector<double> first_stage_offsets(double time, double length);
  void take_stage(double time, double rate, std::span<const double> base,
                  std::span<const double> offsets, double accuracy, Advance& advance);

  const Mesh& mesh_;
  const Problem& problem_;
  const Timeline& timeline_;
  std::vector<double> factors_;
  SolverContext& context_;
  int order_;
  double time_, latest_;
  std::shared_ptr<StepEquations> equations_;
};

}  // namespace anisotet
