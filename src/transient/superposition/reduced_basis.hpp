#pragma once

#include "discrete/equations.hpp"
#include "estimate/goals.hpp"
#include "estimate/richer_space.hpp"
#include "transient/superposition/reduced_model.hpp"

namespace anisotet {

/// A few functions of one system's space, counted from the initial level, with their equations and
/// with what each adds to the rates and the goals.
class ReducedBasis {
 public:
  /// Each takes values at the nodes, and gives loads.
  struct Matrices {
    std::function<std::vector<double>(std::span<const double>)> stiffness, mass;
  };

  /// The system and the reader must outlive it.
  ReducedBasis(const System& system, const GoalReader& reader, Matrices matrices, double level,
               double slowest_rate);

  /// For the input whose data the system has now. The shape has its given values, and `surplus` is
  /// that of the level. All inputs come before the first free shape.
  void add_input(std::vector<double> shape, std::vector<double> surplus);
  /// Its given values are taken to be zero.
  void add_free(std::vector<double> shape);

  const ReducedEquations& equations() const { return equations_; }
  const Vectors& shapes() const { return shapes_; }

  /// These are linear in the coefficients and their slopes. So they give the totals for the
  /// integrals and the coefficients.
  Balance rates(std::span<const double> values, std::span<const double> slopes) const;
  GoalReader::Values goals(const Motion& motion) const;
  /// What a response to one input leaves of its loads, at the unknowns.
  std::vector<double> residual(std::size_t input, std::vector<double> values,
                               std::span<const double> slopes) const;

 private:
  struct Reading {
    Balance rates;
    GoalReader::Values goals;
  };

  /// Returns what the shape leaves of a surplus.
  std::vector<double> add(std::vector<double> shape, std::vector<double> surplus);
  Reading read(std::span<const double> shape, std::vector<double> surplus, bool has_data) const;

  const System& system_;
  const GoalReader& reader_;
  Matrices matrices_;
  double level_;
  Vectors shapes_;
  /// What each input's shape leaves of its loads. In a good conductor, this has far less rounding
  /// than its row of the stiffness.
  Vectors loads_;
  ReducedEquations equations_;
  std::vector<Reading> of_values_, of_slopes_;
  Balance of_level_;  ///< With no surplus anywhere.
};

/// The arguments must outlive them.
ReducedBasis::Matrices matrices_of(const Equations& equations);
ReducedBasis::Matrices matrices_of(const RicherSpace& space, const Capacity& capacity);

}  // namespace anisotet
