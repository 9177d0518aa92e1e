#include "adapt/error_shapes.hpp"

#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// Keeps the tensors positive definite in floating point.
constexpr double kLeastEigenvalue = 1e-11;

/// The derivatives of one order, two or three, with the last index running fastest.
struct Derivatives {
  int order;
  std::array<double, 27> values{};

  int rest() const { return order == 2 ? 3 : 9; }

  /// Along other axes: row k of the frame is the new axis k in terms of the old ones.
  Derivatives along(const Frame& frame) const {
    Derivatives now = *this;
    for (int index = 0; index < order; ++index) {
      Derivatives next{order};
      for (int j = 0; j < rest(); ++j) {
        const Vec3 turned = frame * now.first_index(j);
        for (int k = 0; k < 3; ++k) next.values[3 * j + k] = component(turned, k);
      }
      now = next;
    }
    return now;
  }
  Vec3 first_index(int j) const { return {values[j], values[rest() + j], values[2 * rest() + j]}; }

  /// For each direction, the sum of the squares of the derivatives that include it.
  Sym3 squares() const {
    Sym3 sum;
    for (int j = 0; j < rest(); ++j) sum += outer(first_index(j));
    return sum;
  }
};

/// Along the edges from the first corner, as a mean over the tetrahedron.
Derivatives edge_derivatives(const MeshFunction& u, std::size_t t, int order) {
  std::array<LocalValues, 27> levels;
  levels[0] = u.on_tet(t);
  int count = 1, degree = u.order();
  for (; degree > u.order() - order; --degree, count *= 3) {
    const Basis& basis = basis_of(4, degree);
    for (int j = count - 1; j >= 0; --j) {
      const LocalValues c = levels[j];
      for (int k = 0; k < 3; ++k) {
        LocalValues& slope = levels[3 * j + k] = LocalValues(basis_of(4, degree - 1).size());
        for (int i = 0; i < slope.count; ++i)
          slope[i] = c[basis.raised(i, k + 1)] - c[basis.raised(i, 0)];
      }
    }
  }
  Derivatives found{order};
  for (int j = 0; j < count; ++j) {
    for (const double coefficient : levels[j]) found.values[j] += coefficient;
  }
  return found;
}

/// The squares of the sizes at which the derivatives around a vertex are equally large in all
/// directions. They are in the frame of `axes`, and the shortest is one.
Sym3 even_sizes(const Mesh& mesh, std::span<const Index> ball,
                const std::vector<Derivatives>& along_edges, const Frame& axes) {
  Derivatives sum{along_edges[ball[0]].order};
  Sym3 own_squares;
  double total = 0;
  for (const Index t : ball) {
    const auto p = corners(mesh, mesh.tets[t]);
    const auto hats = barycentric_gradients(p);
    const Derivatives own =
        along_edges[t].along(transposed({axes * hats[1], axes * hats[2], axes * hats[3]}));
    const double weight = volume(p);
    for (int j = 0; j < 3 * own.rest(); ++j) sum.values[j] += weight * own.values[j];
    own_squares += weight * own.squares();
    total += weight;
  }
  const Sym3 squares = (1 / total) * sum.squares() + tuning::kOwnShare * own_squares;
  if (!std::isnormal(trace(squares))) return isotropic(1);
  const Sym3 relative =
      (1 / largest_eigenvalue((1 / trace(squares)) * squares) / trace(squares)) * squares;
  return map_eigenvalues(relative, [&](double square) {
    return std::pow(std::max(square, 0.0) + tuning::kLeastSquare, -1.0 / sum.order);
  });
}

/// Up to a factor, the inverse of the metric in which the tetrahedra are equilateral on average.
Sym3 spread_of(const Mesh& mesh, std::span<const Index> ball) {
  Sym3 spread;
  for (const Index t : ball) {
    const auto p = corners(mesh, mesh.tets[t]);
    for (const auto [a, b] : kTetEdges) spread += volume(p) * outer(p[a] - p[b]);
  }
  return (1 / trace(spread)) * spread + isotropic(1e-14);
}

}  // namespace

std::vector<Sym3> error_shapes(const Mesh& sided, const Rows& balls, const MeshFunction& u) {
  std::vector<Derivatives> second(sided.tets.size()), third(u.order() >= 3 ? second.size() : 0);
  parallel_for(second.size(), [&](std::size_t t) {
    second[t] = edge_derivatives(u, t, 2);
    if (!third.empty()) third[t] = edge_derivatives(u, t, 3);
  });
  std::vector<Sym3> shapes(sided.points.size(), isotropic(1));
  parallel_for(shapes.size(), [&](std::size_t v) {
    if (balls[v].empty()) return;
    const Cholesky root(spread_of(sided, balls[v]));
    const Frame axes = transposed(root.factor);
    Sym3 sizes = even_sizes(sided, balls[v], second, axes);
    if (!third.empty())
      sizes = tuning::kSecondShare * sizes + even_sizes(sided, balls[v], third, axes);
    const Sym3 round =
        map_eigenvalues(sizes, [](double size) { return std::pow(size, -tuning::kOvershoot); });
    const Sym3 shape = congruent(transposed(root.inverse), round);
    shapes[v] = shape + isotropic(kLeastEigenvalue * trace(shape));
  });
  return shapes;
}

}  // namespace anisotet
