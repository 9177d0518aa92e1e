#include "discrete/element_stiffness.hpp"

#include "core/parallel.hpp"
#include "model/element.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// A derivative is a polynomial of the degree below, whose coefficients are differences.
template <int Corners, int Order>
struct Slopes {
  static constexpr Basis kBasis{Corners, Order}, kBelow{Corners, Order - 1};
  static constexpr int kCount = kBelow.size();
  using Vectors = std::array<Vec3, kCount>;

  /// A triangle's fourth corner repeats its first, so that its third slope is zero.
  static constexpr auto kRaised = [] {
    std::array<std::array<int, 4>, kCount> table{};
    for (int i = 0; i < kCount; ++i) {
      for (int k = 0; k < 4; ++k) table[i][k] = kBasis.raised(i, k % Corners);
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
    std::fill_n(y.begin(), kBasis.size(), 0.0);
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

/// At each point of the rule, the slopes of each polynomial along the edges from the first corner.
std::vector<std::array<Vec3, kMostLocalNodes>> slopes_at_points(int order) {
  constexpr std::array<Vec3, 4> kHats{{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const Basis &basis = basis_of(4, order), &below = basis_of(4, order - 1);
  std::vector<std::array<Vec3, kMostLocalNodes>> slopes;
  for (const auto& point : stiffness_rule(order)) {
    auto& row = slopes.emplace_back();
    for (int i = 0; i < below.size(); ++i) {
      for (int k = 0; k < 4; ++k) row[basis.raised(i, k)] += below.value(i, point.at) * kHats[k];
    }
  }
  return slopes;
}

Sym3 form_of(const std::array<Vec3, 4>& hats, const Sym3& d) {
  const Vec3 a = d * hats[1], b = d * hats[2], c = d * hats[3];
  return {dot(a, hats[1]), dot(a, hats[2]), dot(a, hats[3]),
          dot(b, hats[2]), dot(b, hats[3]), dot(c, hats[3])};
}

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
    : order_(order), points_(stiffness_rule(order).size()), varies_(mesh.tets.size()) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    varies_[t] = !material_of(problem, mesh.regions[t]).diffusion.is_constant();
    if (varies_[t]) {
      at_points_.resize(points_ * mesh.tets.size());
    } else {
      constant_.resize(mesh.tets.size());
    }
  }
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const auto p = corners(mesh, mesh.tets[t]);
    const auto hats = barycentric_gradients(p);
    const double size = order * order * volume(p);
    const Coefficient<Sym3>& diffusion = material_of(problem, mesh.regions[t]).diffusion;
    if (!varies_[t]) {
      constant_[t] = form_of(hats, size * diffusion.constant);
      return;
    }
    PointForm* forms = &at_points_[t * points_];
    for (const auto& point : stiffness_rule(order)) {
      *forms++ = PointForm(form_of(hats, point.weight * size * diffusion(point.place(p))));
    }
  });
}

template <class PointForm>
void TetStiffness<PointForm>::apply(std::size_t t, const LocalValues& x, LocalValues& y) const {
  if (!varies_[t]) {
    (order_ == 2 ? Slopes<4, 2>::apply : Slopes<4, 3>::apply)(constant_[t], x, y);
  } else if (order_ == 2) {
    Slopes<4, 2>::apply_at_points(&at_points_[t * points_], x, y);
  } else {
    Slopes<4, 3>::apply_at_points(&at_points_[t * points_], x, y);
  }
}

template <class PointForm>
LocalValues TetStiffness<PointForm>::diagonal(std::size_t t) const {
  static const std::array kSlopes{slopes_at_points(2), slopes_at_points(3)};
  const auto rule = stiffness_rule(order_);
  const int count = basis_of(4, order_).size();
  LocalValues entries{};
  for (std::size_t q = 0; q < points_; ++q) {
    for (int i = 0; i < count; ++i) {
      const Vec3& slope = kSlopes[order_ - 2][q][i];
      entries[i] += varies_[t] ? dot(slope, at_points_[t * points_ + q] * slope)
                               : rule[q].weight * quadratic(constant_[t], slope);
    }
  }
  return entries;
}

template class TetStiffness<Sym3>;
template class TetStiffness<CompactForm>;

void apply_triangle_stiffness(const std::array<Vec3, 3>& p, double conductance, int order,
                              const LocalValues& x, LocalValues& y) {
  const Vec3 a = p[1] - p[0], b = p[2] - p[0];
  const double scale = order * order * conductance / (4 * norm(area_vector(p)));
  const Sym3 form = scale * Sym3{dot(b, b), -dot(a, b), 0, dot(a, a), 0, 0};
  (order == 2 ? Slopes<3, 2>::apply : Slopes<3, 3>::apply)(form, x, y);
}

}  // namespace anisotet
