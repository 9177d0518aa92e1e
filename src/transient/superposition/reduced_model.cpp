#include "transient/superposition/reduced_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace anisotet {
namespace {

/// No mode is known to have less than this share of the slowest one's mass.
constexpr double kLeastModalMass = 1e-17;

/// The mean of exp(-x s), and of (1 - s) exp(-x s), for s from 0 to 1.
double mean_decay(double x) { return x == 0 ? 1 : -std::expm1(-x) / x; }

double mean_rise(double x) {
  if (std::abs(x) > 0.1) return (1 - mean_decay(x)) / x;
  double sum = 1;
  for (int k = 12; k > 2; --k) sum = 1 - x * sum / k;
  return sum / 2;
}

double quadratic_form(const Vectors& lower, std::span<const double> x) {
  double sum = 0;
  for (std::size_t a = 0; a < x.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) sum += (a == b ? 1 : 2) * x[a] * lower[a][b] * x[b];
  }
  return std::abs(sum);
}

}  // namespace

double ReducedEquations::stored_square(std::span<const double> coefficients) const {
  return quadratic_form(mass, coefficients);
}

double ReducedEquations::energy(std::span<const double> coefficients, double rate) const {
  return quadratic_form(stiffness, coefficients) + rate * stored_square(coefficients);
}

ReducedModel::ReducedModel(const ReducedEquations& equations, std::span<const std::size_t> left_out)
    : size_(equations.size()), weights_(equations.inputs), integrals_(equations.inputs) {
  const auto& [stiffness, mass, loads, inputs, rate] = equations;
  std::vector<std::size_t> free;
  Vectors energies, masses;
  for (std::size_t a = inputs; a < size_; ++a) {
    if (std::ranges::count(left_out, a) > 0) continue;
    free.push_back(a);
    energies.emplace_back();
    masses.emplace_back();
    for (const std::size_t b : free) {
      energies.back().push_back(stiffness[a][b] + rate * mass[a][b]);
      masses.back().push_back(mass[a][b]);
    }
  }

  for (const auto& [own_mass, vector] : eigenpairs(energies, masses)) {
    Mode& mode = modes_.emplace_back(
        Mode{std::vector<double>(size_), std::max(own_mass, kLeastModalMass / rate),
             1 - rate * own_mass, std::vector<double>(inputs), std::vector<double>(inputs)});
    for (std::size_t k = 0; k < free.size(); ++k) {
      const std::size_t a = free[k];
      mode.shapes[a] = vector[k];
      for (std::size_t j = 0; j < inputs; ++j) {
        mode.loads[j] += vector[k] * loads[a][j];
        mode.coupled_masses[j] += vector[k] * mass[a][j];
      }
    }
  }
}

ReducedModel::Mode::State ReducedModel::Mode::at(double age) const {
  const double x = stiffness / mass * age, left = std::exp(-x), gain = load / mass * age;
  return {start * left + gain * mean_decay(x), (load - stiffness * start) * left / mass,
          integral + age * (start * mean_decay(x) + gain * mean_rise(x))};
}

void ReducedModel::change(double age, std::span<const double> weights) {
  for (Mode& mode : modes_) {
    const Mode::State reached = mode.at(age);
    mode.integral = reached.integral;
    mode.start = reached.value;
    // The content cannot jump with the inputs' shapes, except at the given values.
    for (std::size_t j = 0; j < weights.size(); ++j)
      mode.start -= (weights[j] - weights_[j]) * mode.coupled_masses[j] / mode.mass;
    mode.load = std::inner_product(weights.begin(), weights.end(), mode.loads.begin(), 0.0);
  }
  for (std::size_t j = 0; j < weights.size(); ++j) {
    integrals_[j] += age * weights_[j];
    weights_[j] = weights[j];
  }
}

ReducedModel ReducedModel::response_to(std::size_t input) const {
  std::vector<double> weights(weights_.size());
  weights[input] = 1;
  ReducedModel begun = *this;
  begun.change(0, weights);
  return begun;
}

Motion ReducedModel::at(double age) const {
  const std::vector<double> zeros(size_);
  Motion motion{zeros, zeros, zeros};
  for (std::size_t j = 0; j < weights_.size(); ++j) {
    motion.value[j] = weights_[j];
    motion.integral[j] = integrals_[j] + age * weights_[j];
  }
  for (const Mode& mode : modes_) {
    const auto [value, slope, integral] = mode.at(age);
    for (std::size_t a = weights_.size(); a < size_; ++a) {
      motion.value[a] += value * mode.shapes[a];
      motion.slope[a] += slope * mode.shapes[a];
      motion.integral[a] += integral * mode.shapes[a];
    }
  }
  return motion;
}

}  // namespace anisotet
