#pragma once

#include "algebra/subspace.hpp"

namespace anisotet {

/// Galerkin's equations for a sum of a few shapes. The first shapes are the inputs' own, which have
/// their given values, and their weights for coefficients. The others are free.
struct ReducedEquations {
  Vectors stiffness, mass;  ///< The lower triangles.
  Vectors loads;            ///< For each shape, what each input's own leaves of its loads.
  std::size_t inputs = 0;
  double slowest_rate = 0;  ///< So much of the mass makes the stiffness positive definite.

  std::size_t size() const { return mass.size(); }
  /// The integral of s times the square of a sum of shapes.
  double stored_square(std::span<const double> coefficients) const;
  /// Its energy, with `rate` times that.
  double energy(std::span<const double> coefficients, double rate) const;
};

/// The coefficients of the shapes at one time.
struct Motion {
  std::vector<double> value, slope;
  std::vector<double> integral;  ///< Since the start.
};

/// Solves such equations exactly in time, mode by mode, for weights that change in steps.
class ReducedModel {
 public:
  /// At rest. The coefficients of the shapes that are left out stay zero.
  explicit ReducedModel(const ReducedEquations& equations,
                        std::span<const std::size_t> left_out = {});

  /// Gives the inputs new weights, so long after the last change.
  void change(double age, std::span<const double> weights);
  /// For a model at rest: one in which that input alone has just begun.
  ReducedModel response_to(std::size_t input) const;
  /// So long after the last change.
  Motion at(double age) const;

 private:
  /// mass y' + stiffness y = load.
  struct Mode {
    std::vector<double> shapes;
    double mass, stiffness;
    std::vector<double> loads{}, coupled_masses{};  ///< Of the inputs.
    double load = 0, start = 0, integral = 0;       ///< At the last change.

    struct State {
      double value, slope, integral;
    };
    State at(double age) const;
  };

  std::size_t size_;
  std::vector<Mode> modes_;
  std::vector<double> weights_, integrals_;  ///< Of the inputs, at the last change.
};

}  // namespace anisotet
