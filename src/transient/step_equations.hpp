#pragma once

#include <deque>

#include "discrete/capacity.hpp"
#include "discrete/defect_correction.hpp"
#include "transient/flux_correction.hpp"

namespace anisotet {

/// The equations of implicit steps on one mesh: with the matrix K and the capacity's M, those of
/// K + rate M. It keeps the last few of them with their preconditioners.
class StepEquations {
 public:
  /// The arguments must outlive it. `factors` are those of a Capacity.
  StepEquations(const Mesh& mesh, const Problem& problem, std::span<const double> factors,
                SolverContext& context, int order);
  StepEquations(const StepEquations&) = delete;
  StepEquations& operator=(const StepEquations&) = delete;

  System system;
  const Capacity capacity;
  const Laplacian mass;  ///< On all nodes.

  /// The unknowns.
  Vessels vessels() const { return {reduced_[0].graph, held_, system.unknowns}; }
  /// What the nodes hold, counted from a level.
  double content(std::span<const double> u, double level = 0) const;
  LinearSolver& solver(double rate);

  /// Solves rate M (u - base) + K u = b from `values`, whose given ones stay. The change is
  /// accurate to this share. The content balances however loose that is. Returns the surplus.
  std::vector<double> solve(double rate, std::span<const double> base, double accuracy,
                            FineValues& values);

  /// Loosely: the x that is zero at the given nodes, and that the matrix takes to these loads.
  std::vector<double> response(double rate, std::span<const double> loads);

 private:
  struct Shifted {
    Shifted(double own_rate, Equations made, SolverContext& context)
        : rate(own_rate), equations(std::move(made)), solver(equations, context) {}
    double rate;
    Equations equations;
    LinearSolver solver;
  };

  /// Adds a constant in each connected part, such that the residuals there sum to zero.
  void balance_parts(double rate, std::span<const double> residual, FineValues& values) const;

  std::vector<double> sum_to_unknowns(std::span<const double> at_nodes) const;

  SolverContext& context_;
  std::array<Laplacian, 2> reduced_;  ///< K and M on the unknowns.
  std::vector<double> held_;
  std::optional<Interpolation> from_linear_;
  std::vector<std::vector<Index>> parts_;  ///< Of the unknowns.
  std::deque<std::unique_ptr<Shifted>> kept_;
};

}  // namespace anisotet
