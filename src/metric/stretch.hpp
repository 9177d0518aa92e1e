#pragma once

#include <array>

#include "core/sym3.hpp"

/// Changes to a metric's shape that keep its determinant, and so the count of elements.
namespace anisotet {

/// With its longest size at most `aspect` times its shortest.
Sym3 with_aspect_at_most(const Sym3& tensor, double aspect);

/// With each size along its axes at most that of `longest`, and the others longer to make up.
/// Where that cannot keep the determinant, all sizes are the longest.
Sym3 with_sizes_at_most(Spectrum tensor, const std::array<double, 3>& longest);

/// The same where no size, in any direction, may exceed that of the metric `coarsest`.
Sym3 no_coarser_than(const Sym3& tensor, const Sym3& coarsest);

/// The multiple of a tensor that has this square root of the determinant.
inline Sym3 with_density(const Sym3& tensor, double density) {
  const Sym3 moderate = (1 / trace(tensor)) * tensor;
  return std::cbrt(density / determinant(moderate)) * std::cbrt(density) * moderate;
}

}  // namespace anisotet
