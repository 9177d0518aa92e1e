#include "transient/superposition/reduced_basis.hpp"

#include "discrete/outflows.hpp"

namespace anisotet {
namespace {

auto product_with(const Laplacian& matrix) {
  return [&matrix](std::span<const double> x) {
    std::vector<double> y(x.size());
    multiply(matrix, x, y);
    return y;
  };
}

}  // namespace

ReducedBasis::Matrices matrices_of(const Equations& equations) {
  return {product_with(equations.system.matrix), product_with(equations.mass())};
}

ReducedBasis::Matrices matrices_of(const RicherSpace& space, const Capacity& capacity) {
  const System& system = space.system();
  return {[&](std::span<const double> x) {
            std::vector<double> y(x.size());
            space.multiply_nodes(x, y, 0);
            return y;
          },
          [&](std::span<const double> x) {
            std::vector<double> y(x.size());
            space.add_stored(1, x, y);
            capacity.add_variation(system.space, {system.mesh, system.space, x}, 1, y);
            return y;
          }};
}

ReducedBasis::ReducedBasis(const System& system, const GoalReader& reader, Matrices matrices,
                           double level, double slowest_rate)
    : system_(system), reader_(reader), matrices_(std::move(matrices)), level_(level) {
  equations_.slowest_rate = slowest_rate;
  of_level_ = balance_of(system, FineValues::of(std::vector(system.size(), level)),
                         std::vector<double>(system.size()));
}

ReducedBasis::Reading ReducedBasis::read(std::span<const double> shape, std::vector<double> surplus,
                                         bool has_data) const {
  system_.halo.collect(surplus);
  Balance rates = balance_of(
      system_, {std::vector(shape.size(), level_), {shape.begin(), shape.end()}}, surplus);
  if (!has_data) add_rates(-1, of_level_, rates);
  give_wells_their_rates(system_, has_data ? 1 : 0, rates);
  GoalReader::Values goals =
      reader_.read({system_.mesh, system_.space, shape}, rates, well_values_of(system_, shape));
  return {std::move(rates), std::move(goals)};
}

std::vector<double> ReducedBasis::add(std::vector<double> shape, std::vector<double> surplus) {
  const bool is_input = equations_.size() < equations_.inputs;
  Team& team = system_.halo.team();
  const std::vector<double>& own = shapes_.emplace_back(std::move(shape));
  const std::vector<double> stiff = matrices_.stiffness(own), stored = matrices_.mass(own);
  equations_.stiffness.push_back(inner_products(shapes_, stiff, team));
  equations_.mass.push_back(inner_products(shapes_, stored, team));
  equations_.loads.push_back(inner_products(loads_, own, team));

  const std::vector<double> zeros(own.size());
  std::vector<double> of_slope = zeros;
  add_scaled(-1, stiff, surplus);
  add_scaled(-1, stored, of_slope);
  of_values_.push_back(read(own, surplus, is_input));
  of_slopes_.push_back(read(zeros, std::move(of_slope), false));
  return surplus;
}

void ReducedBasis::add_input(std::vector<double> shape, std::vector<double> surplus) {
  ++equations_.inputs;
  std::vector<double> left = add(std::move(shape), std::move(surplus));
  for (const auto& [number, well] : system_.wells) {
    if (system_.halo.owns(well.node)) left[well.node] -= well.rate;
  }
  loads_.push_back(std::move(left));
}

void ReducedBasis::add_free(std::vector<double> shape) {
  parallel_for(shape.size(), [&](std::size_t v) {
    if (system_.is_given(v)) shape[v] = 0;
  });
  add(std::move(shape), std::vector<double>(system_.size()));
}

Balance ReducedBasis::rates(std::span<const double> values, std::span<const double> slopes) const {
  Balance sum;
  for (std::size_t a = 0; a < values.size(); ++a) {
    add_rates(values[a], of_values_[a].rates, sum);
    add_rates(slopes[a], of_slopes_[a].rates, sum);
  }
  sum.gross_source = std::max(std::abs(sum.source), of_level_.gross_source);
  sum.throughflow = throughflow_by_tags(sum);
  return sum;
}

GoalReader::Values ReducedBasis::goals(const Motion& motion) const {
  GoalReader::Values sums = less(of_values_[0].goals, of_values_[0].goals);
  for (std::size_t a = 0; a < motion.value.size(); ++a) {
    for (std::size_t g = 0; g < sums.size(); ++g) {
      for (std::size_t i = 0; i < sums[g].size(); ++i)
        sums[g][i] += motion.value[a] * of_values_[a].goals[g][i] +
                      motion.slope[a] * of_slopes_[a].goals[g][i];
    }
  }
  return sums;
}

std::vector<double> ReducedBasis::residual(std::size_t input, std::vector<double> values,
                                           std::span<const double> slopes) const {
  values[input] = 0;
  std::vector<double> left = loads_[input];
  add_scaled(-1, matrices_.stiffness(combination(shapes_, values)), left);
  add_scaled(-1, matrices_.mass(combination(shapes_, slopes)), left);
  return system_.constraints.to_unknowns(left);
}

}  // namespace anisotet
