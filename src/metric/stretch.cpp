#include "metric/stretch.hpp"

#include "metric/limits.hpp"
#include "metric/tensors.hpp"

namespace anisotet {

Sym3 with_aspect_at_most(const Sym3& tensor, double aspect) {
  const Sym3 limited = limit_aspect(tensor, aspect);
  return limited == tensor ? tensor : with_density(limited, std::sqrt(determinant(tensor)));
}

Sym3 with_sizes_at_most(Spectrum tensor, const std::array<double, 3>& longest) {
  std::array<bool, 3> held{};
  for (int free = 3; free > 0;) {
    double raised = 1;
    for (int k = 0; k < 3; ++k) {
      const double least = 1 / (longest[k] * longest[k]);
      if (held[k] || tensor.values[k] >= least) continue;
      raised *= least / tensor.values[k];
      tensor.values[k] = least;
      held[k] = true;
      --free;
    }
    if (raised == 1) break;
    for (int k = 0; k < 3; ++k) {
      if (!held[k]) tensor.values[k] /= std::pow(raised, 1.0 / free);
    }
  }
  return compose(tensor);
}

Sym3 no_coarser_than(const Sym3& tensor, const Sym3& coarsest) {
  const Cholesky root(coarsest);
  return congruent(root.factor,
                   with_sizes_at_most(spectrum(congruent(root.inverse, tensor)), {1, 1, 1}));
}

}  // namespace anisotet
