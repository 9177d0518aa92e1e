#include "discrete/element_stiffness.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "mesh/edge_weights.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// A derivative is a polynomial of the degree below, whose coefficients are differences.
template <int Order>
struct Slopes {
  static constexpr Basis kBasis{4, Order}, kBelow{4, Order - 1};
  static constexpr int kCount = kBelow.size();
  using Vectors = std::array<Vec3, kCount>;

  static constexpr auto kRaised = [] {
    std::array<std::array<int, 4>, kCount> table{};
    for (int i = 0; i < kCount; ++i) {
      for (int k = 0; k < 4; ++k) table[i][k] = kBasis.raised(i, k);
    }
    return table;
  }();
  static constexpr auto kMass = [] {
    std::array<std::array<double, kCount>, kCount> table{};
    for (int i = 0; i < kCount; ++i) {
      for (int j = 0; j < kCount; ++j) table[i][j] = kBelow.mass(i, j);
    }
    return table;
  }();

  /// The polynomials of the degree below at the points of the tetrahedron's rule.
  static const std::vector<std::array<double, kCount>>& at_points() {
    static const auto table = [] {
      std::vector<std::array<double, kCount>> values;
      for (const auto& point : stiffness_rule(Order)) {
        auto& row = values.emplace_back();
        for (int i = 0; i < kCount; ++i) row[i] = kBelow.value(i, point.at);
      }
      return values;
    }();
    return table;
  }

  static Vec3 combined(const std::array<double, kCount>& weights, const Vectors& slopes) {
    Vec3 sum;
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) sum += weights[i] * slopes[i];
    return sum;
  }

  static void apply(const Sym3& form, const LocalValues& x, LocalValues& y) {
    const Vectors slopes = slopes_of(x);
    Vectors fluxes;
    for (int i = 0; i < kCount; ++i) fluxes[i] = form * combined(kMass[i], slopes);
    spread(fluxes, y);
  }

  template <class Form>
  static void apply_at_points(const Form* forms, const LocalValues& x, LocalValues& y) {
    const Vectors slopes = slopes_of(x);
    Vectors fluxes;
    for (const auto& values : at_points()) {
      const Vec3 flux = *forms++ * combined(values, slopes);
#pragma GCC unroll 10
      for (int i = 0; i < kCount; ++i) fluxes[i] += values[i] * flux;
    }
    spread(fluxes, y);
  }

  static Vectors slopes_of(const LocalValues& x) {
    Vectors slopes;
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) {
      const auto [o, a, b, c] = kRaised[i];
      slopes[i] = {x[a] - x[o], x[b] - x[o], x[c] - x[o]};
    }
    return slopes;
  }

  static void spread(const Vectors& fluxes, LocalValues& y) {
    std::fill_n(y.begin(), y.count = kBasis.size(), 0.0);
#pragma GCC unroll 10
    for (int i = 0; i < kCount; ++i) {
      const auto [o, a, b, c] = kRaised[i];
      y[a] += fluxes[i].x;
      y[b] += fluxes[i].y;
      y[c] += fluxes[i].z;
      y[o] -= fluxes[i].x + fluxes[i].y + fluxes[i].z;
    }
  }
};

/// The kernels of one order.
template <class PointForm>
struct StiffnessKernels {
  void (*apply)(const Sym3&, const LocalValues&, LocalValues&);
  void (*apply_at_points)(const PointForm*, const LocalValues&, LocalValues&);
};

template <class PointForm>
constexpr auto kStiffnessKernels = []<int... Below>(std::integer_sequence<int, Below...>) {
  return std::array{StiffnessKernels<PointForm>{
      Slopes<Below + 1>::apply, Slopes<Below + 1>::template apply_at_points<PointForm>}...};
}
(std::make_integer_sequence<int, kHighestOrder>());

}  // namespace

CompactForm::CompactForm(const Sym3& form) {
  // Rounding may leave a pivot that should be tiny at zero or below.
  const auto root = [](double pivot, double entry) {
    return std::sqrt(std::max(pivot, 1e-16 * entry));
  };
  const double xx = std::sqrt(form.xx), xy = form.xy / xx, xz = form.xz / xx;
  const double yy = root(form.yy - xy * xy, form.yy), yz = (form.yz - xy * xz) / yy;
  xx_ = float(xx);
  xy_ = float(xy);
  xz_ = float(xz);
  yy_ = float(yy);
  yz_ = float(yz);
  zz_ = float(root(form.zz - xz * xz - yz * yz, form.zz));
}

template <class PointForm>
TetStiffness<PointForm>::TetStiffness(const Mesh& mesh, const Problem& problem, int order)
    : shapes_(stiffness_rule(order), order), varies_(mesh.tets.size()) {
  const Rule<4> rule = shapes_.rule;
  std::vector<Index> varying;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    varies_[t] = !law_of<4>(mesh, problem, t).diffusion.is_constant();
    if (varies_[t]) varying.push_back(Index(t));
  }
  if (!varying.empty()) at_points_.resize(rule.size() * mesh.tets.size());
  if (varying.size() < mesh.tets.size()) constant_.resize(mesh.tets.size());
  // A derivative's coefficients are differences times the order.
  const double factor = order * order;
  parallel_for(constant_.size(), [&](std::size_t t) {
    if (varies_[t]) return;
    constant_[t] = ElementStiffness(corners(mesh, mesh.tets[t]))
                       .form(factor * law_of<4>(mesh, problem, t).diffusion.constant);
  });
  for_each_batch(varying, [&](Batch tets) {
    const std::vector<Sym3> tensors = sample_term(mesh, problem, &Law::diffusion, tets, rule);
    const Sym3* tensor = tensors.data();
    for (const Index t : tets) {
      const ElementStiffness element(corners(mesh, mesh.tets[t]));
      for (std::size_t q = 0; q < rule.size(); ++q)
        at_points_[t * rule.size() + q] =
            PointForm(element.form(factor * rule[q].weight * *tensor++));
    }
  });
}

template <class PointForm>
void TetStiffness<PointForm>::apply(std::size_t t, const LocalValues& x, LocalValues& y) const {
  const auto& kernels = kStiffnessKernels<PointForm>[shapes_.basis.degree() - 1];
  if (!varies_[t]) return kernels.apply(constant_[t], x, y);
  kernels.apply_at_points(&at_points_[t * shapes_.rule.size()], x, y);
}

template <class PointForm>
LocalValues TetStiffness<PointForm>::diagonal(std::size_t t) const {
  const Rule<4> rule = shapes_.rule;
  LocalValues entries(shapes_.basis.size());
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (int i = 0; i < entries.count; ++i) {
      const Vec3& slope = shapes_.slopes(q)[i];
      entries[i] += varies_[t] ? dot(slope, at_points_[t * rule.size() + q] * slope)
                               : rule[q].weight * quadratic(constant_[t], slope);
    }
  }
  for (double& entry : entries) entry /= shapes_.basis.degree() * shapes_.basis.degree();
  return entries;
}

template class TetStiffness<Sym3>;
template class TetStiffness<CompactForm>;

}  // namespace anisotet
