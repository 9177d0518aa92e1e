#include "fem/quadrature.hpp"

#include <vector>

namespace anisotet {
namespace {

struct GaussPoint {
  double at, weight;
};

/// Three-point Gauss rules on [0, 1] for the weights (1 - x)^k, k = 0, 1, 2.
constexpr std::array<std::array<GaussPoint, 3>, 3> kGaussJacobi{{
    {{{0.1127016653792583, 0.27777777777777796},
      {0.5, 0.4444444444444442},
      {0.8872983346207417, 0.27777777777777796}}},
    {{{0.088587959512703929, 0.40186382747791921},
      {0.40946686444073477, 0.45848221271917244},
      {0.787659461760847, 0.13965395980290835}}},
    {{{0.072994024073149699, 0.47140908319465946},
      {0.34700376603835181, 0.43873880777959845},
      {0.70500220988849838, 0.089852109025742158}}},
}};

/// A simplex is a cone from its vertex 1 over the simplex of the others.
template <std::size_t N>
std::vector<QuadraturePoint<N>> conical_rule() {
  if constexpr (N == 1) {
    return {{{1}, 1}};
  } else {
    std::vector<QuadraturePoint<N>> rule;
    for (const GaussPoint& height : kGaussJacobi[N - 2]) {
      for (const auto& base : conical_rule<N - 1>()) {
        QuadraturePoint<N> point{{}, height.weight * base.weight};
        point.at[1] = height.at;
        for (std::size_t k = 0; k + 1 < N; ++k) {
          point.at[k == 0 ? 0 : k + 1] = (1 - height.at) * base.at[k];
        }
        rule.push_back(point);
      }
    }
    return rule;
  }
}

}  // namespace

std::span<const QuadraturePoint<4>> tet_quadrature() {
  static const auto rule = conical_rule<4>();
  return rule;
}

std::span<const QuadraturePoint<3>> triangle_quadrature() {
  static const auto rule = conical_rule<3>();
  return rule;
}

}  // namespace anisotet
