#include "transient/sizes.hpp"

#include <cmath>

#include "mesh/share.hpp"

namespace anisotet {

double level_of(const Timeline& timeline, const Equations& equations, std::span<const double> u) {
  const std::optional<double> level = timeline.initial_level();
  return level ? *level : equations.held(u) / equations.whole_capacity();
}

double held_size(const Equations& equations, std::span<const double> values) {
  return sum_over(equations.system.halo, values.size(),
                  [&](std::size_t v) { return equations.mass().leak[v] * std::abs(values[v]); });
}

double stored_square(const Equations& equations, std::span<const double> values) {
  std::vector<double> image(values.size());
  return std::abs(multiply(equations.mass(), values, image));
}

Sizes sizes_of(const Equations& equations, const Advance& advance, std::span<const double> u,
               double level) {
  std::vector<double> change(u.begin(), u.end());
  for (double& value : change) value -= level;
  return {std::sqrt(stored_square(equations, change)), held_size(equations, change),
          largest_size(change, equations.system.halo.team()),
          std::max(held_size(equations, advance.slope) / 2, advance.rates.throughflow)};
}

}  // namespace anisotet
