#include "transient/sizes.hpp"

#include "core/parallel.hpp"

namespace anisotet {

double furthest_from(double level, std::span<const double> values) {
  double furthest = 0;
  for (const double value : values) furthest = std::max(furthest, std::abs(value - level));
  return furthest;
}

double level_of(const Timeline& timeline, const StepEquations& equations,
                std::span<const double> u) {
  return timeline.initial.is_constant() ? timeline.initial.constant
                                        : equations.content(u) / sum_of(equations.mass.leak);
}

Sizes sizes_of(const StepEquations& equations, const Advance& advance, std::span<const double> u,
               double level) {
  const auto held_size = [&](std::span<const double> values) {
    return parallel_sum(
        values.size(), [&](std::size_t v) { return equations.mass.leak[v] * std::abs(values[v]); });
  };
  std::vector<double> change(u.begin(), u.end()), image(u.size());
  for (double& value : change) value -= level;
  return {std::sqrt(std::abs(multiply(equations.mass, change, image))), held_size(change),
          furthest_from(0, change),
          std::max(held_size(advance.slope) / 2, advance.rates.throughflow)};
}

}  // namespace anisotet
