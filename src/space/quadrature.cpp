#include "space/quadrature.hpp"

#include <algorithm>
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

/// Each of these points in all its distinct arrangements.
template <std::size_t N>
std::vector<QuadraturePoint<N>> symmetric_rule(std::initializer_list<QuadraturePoint<N>> orbits) {
  std::vector<QuadraturePoint<N>> rule;
  for (QuadraturePoint<N> point : orbits) {
    std::ranges::sort(point.at);
    do {
      rule.push_back(point);
    } while (std::ranges::next_permutation(point.at).found);
  }
  return rule;
}

}  // namespace

std::span<const QuadraturePoint<4>> four_point_rule() {
  constexpr double kA = 0.1381966011250105;
  static const auto rule = symmetric_rule<4>({{{kA, kA, kA, 1 - 3 * kA}, 0.25}});
  return rule;
}

std::span<const QuadraturePoint<4>> fourteen_point_rule() {
  constexpr double kA = 0.31088591926330061, kB = 0.092735250310891226, kC = 0.045503704125649649;
  static const auto rule =
      symmetric_rule<4>({{{kA, kA, kA, 1 - 3 * kA}, 0.11268792571801585},
                         {{kB, kB, kB, 1 - 3 * kB}, 0.073493043116361950},
                         {{kC, kC, 0.5 - kC, 0.5 - kC}, 0.042546020777081466}});
  return rule;
}

std::span<const QuadraturePoint<3>> twelve_point_rule() {
  constexpr double kA = 0.24928674517091042, kB = 0.063089014491502228;
  constexpr double kC = 0.053145049844816947, kD = 0.31035245103378440;
  static const auto rule = symmetric_rule<3>({{{kA, kA, 1 - 2 * kA}, 0.11678627572637937},
                                              {{kB, kB, 1 - 2 * kB}, 0.050844906370206817},
                                              {{kC, kD, 1 - kC - kD}, 0.082851075618373575}});
  return rule;
}

std::span<const QuadraturePoint<4>> tet_quadrature() {
  static const auto rule = conical_rule<4>();
  return rule;
}

std::span<const QuadraturePoint<3>> triangle_quadrature() {
  static const auto rule = conical_rule<3>();
  return rule;
}

std::vector<QuadraturePoint<4>> on_halves(std::span<const QuadraturePoint<4>> whole) {
  // Each corner of a half is the middle of two corners of the whole, given by their digits.
  constexpr std::array<std::array<int, 4>, 8> kHalves{{{0, 1, 2, 3},
                                                       {1, 11, 12, 13},
                                                       {2, 12, 22, 23},
                                                       {3, 13, 23, 33},
                                                       {1, 2, 3, 13},
                                                       {1, 2, 12, 13},
                                                       {2, 3, 13, 23},
                                                       {2, 12, 13, 23}}};
  std::vector<QuadraturePoint<4>> rule;
  for (const auto& half : kHalves) {
    for (const auto& point : whole) {
      rule.push_back({{}, point.weight / kHalves.size()});
      for (int k = 0; k < 4; ++k) {
        for (const int end : {half[k] / 10, half[k] % 10}) rule.back().at[end] += point.at[k] / 2;
      }
    }
  }
  return rule;
}

}  // namespace anisotet
