#pragma once

#include "estimate/element_matrix.hpp"
#include "fem/solver.hpp"

namespace anisotet {

/// A solver's problem at the next higher order on the same mesh, which it solves loosely. It is
/// solved as a whole, since local problems miss the error on stretched meshes (Huang, Kamenski and
/// Lang, 2010). The solver must outlive it, and serves as its coarse level.
class RicherSpace {
 public:
  explicit RicherSpace(DiffusionSolver& solver);
  RicherSpace(const RicherSpace&) = delete;
  RicherSpace& operator=(const RicherSpace&) = delete;

  const System& system() const { return system_; }

  /// The same function, from its coefficients in the solver's space.
  FineValues lifted(const FineValues& poorer) const;
  /// As surplus_at_nodes.
  std::vector<double> surplus(const FineValues& values) const;
  std::vector<double> energies(std::span<const double> u) const {
    return element_energies(system_, elements_, u);
  }

  struct Solved {
    FineValues values;
    bool settled = true;  ///< False if the energy was still falling after the last iteration.
  };
  /// From the solver's plain solution.
  Solved solve(int most_iterations) const;

  /// What this space adds to the solver's solution of another problem with the same matrix. That
  /// has `given` at the solver's given nodes, and `loads` at this space's nodes.
  std::vector<double> error_of(const FineValues& given, std::span<const double> loads,
                               int most_iterations) const;

 private:
  /// Calls visit(node, parents): each node is the mean of one node of the solver for each order.
  template <class Visit>
  void for_each_node(const Visit& visit) const;
  Interpolation from_solver() const;

  void multiply_nodes(std::span<const double> x, std::span<double> y) const;
  std::vector<double> on_nodes(std::span<const double> unknowns) const;
  void to_unknowns(std::span<const double> at_nodes, std::span<double> sums) const;
  double multiply(std::span<const double> x, std::span<double> y) const;

  /// Adds to x the best correction from the solver's space, and takes it off the residual.
  void correct_coarsely(std::vector<double>& x, std::vector<double>& residual) const;
  struct Correction {
    std::vector<double> at_unknowns;
    bool settled;
  };
  /// `energy` is that of the solution to be corrected, or zero if that is not known.
  Correction correction(std::vector<double> residual, double energy, int most_iterations) const;

  DiffusionSolver& solver_;
  System system_;
  ElementMatrix elements_;
  Interpolation from_solver_;
  std::vector<double> inverse_diagonal_;
  mutable std::vector<double> x_at_nodes_, y_at_nodes_;
};

}  // namespace anisotet
