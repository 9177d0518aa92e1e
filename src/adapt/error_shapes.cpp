#include "adapt/error_shapes.hpp"

#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

/// Keeps the tensors positive definite in floating point.
constexpr double kLeastEigenvalue = 1e-11;

/// The derivatives of one order, with the last index running fastest.
struct Derivatives {
  explicit Derivatives(int of_order)
      : order(of_order),
        rest(int(std::lround(std::pow(3, order - 1)))),
        values(3 * std::size_t(rest)) {}

  /// Along other axes: row k of the frame is the new axis k in terms of the old ones.
  void turn(const Frame& frame, std::vector<double>& spare) {
    spare.resize(values.size());
    for (int index = 0; index < order; ++index, values.swap(spare)) {
      for (int j = 0; j < rest; ++j) {
        const Vec3 turned = frame * first_index(j);
        for (int k = 0; k < 3; ++k) spare[3 * j + k] = component(turned, k);
      }
    }
  }
  Vec3 first_index(int j) const { return {values[j], values[rest + j], values[2 * rest + j]}; }
  /// For each direction, the sum of the squares of the derivatives that include it.
  Sym3 squares() const {
    Sym3 sum;
    for (int j = 0; j < rest; ++j) sum += outer(first_index(j));
    return sum;
  }

  int order, rest;
  std::vector<double> values;
};

/// Those of one order along the edges from the first corner, as means over the tetrahedra and up to
/// a factor. Each distinct one is kept once.
class EdgeDerivatives {
 public:
  EdgeDerivatives(const MeshFunction& u, int of_order)
      : order(of_order),
        distinct_(basis_of(3, order)),
        values_(u.mesh().tets.size() * distinct_.size()) {
    for (std::size_t code = 0; code < Derivatives(order).values.size(); ++code) {
      Basis::Factors edges{};
      for (int k = 0, rest = int(code); k < order; ++k, rest /= 3) edges[k] = rest % 3;
      places_.push_back(distinct_.find(edges));
    }
    std::vector<LocalValues> weights;
    weights.reserve(distinct_.size());
    for (int i = 0; i < distinct_.size(); ++i)
      weights.push_back(weights_of(distinct_.factors(i), u.order()));
    parallel_for(
        u.mesh().tets.size(),
        [&](std::size_t t) {
          const LocalValues c = u.on_tet(t);
          for (int i = 0; i < distinct_.size(); ++i) {
            for (int j = 1; j < c.count; ++j)
              values_[t * distinct_.size() + i] += weights[i][j] * (c[j] - c[0]);
          }
        },
        kCostlyBlockSize);
  }

  void read(std::size_t t, Derivatives& into) const {
    for (std::size_t j = 0; j < places_.size(); ++j)
      into.values[j] = values_[t * distinct_.size() + places_[j]];
  }

  const int order;

 private:
  /// A derivative's coefficients are differences of those of the degree above.
  LocalValues weights_of(const Basis::Factors& edges, int degree) const {
    LocalValues weights(basis_of(4, degree - order).size());
    std::ranges::fill(weights, 1.0);
    for (int k = 0; k < order; ++k) {
      const Basis& basis = basis_of(4, degree - order + k + 1);
      const LocalValues below = std::exchange(weights, LocalValues(basis.size()));
      for (int i = 0; i < below.count; ++i) {
        weights[basis.raised(i, edges[k] + 1)] += below[i];
        weights[basis.raised(i, 0)] -= below[i];
      }
    }
    return weights;
  }

  const Basis& distinct_;
  std::vector<int> places_;
  std::vector<double> values_;
};

/// The squares of the sizes at which the derivatives around a vertex are equally large in all
/// directions. They are in the frame of `axes`, and the shortest is one.
Sym3 even_sizes(const Mesh& mesh, std::span<const Index> ball, const EdgeDerivatives& along_edges,
                const Frame& axes) {
  Derivatives sum(along_edges.order), own = sum;
  std::vector<double> spare;
  Sym3 own_squares;
  double total = 0;
  for (const Index t : ball) {
    const auto p = corners(mesh, mesh.tets[t]);
    const auto hats = barycentric_gradients(p);
    along_edges.read(t, own);
    own.turn(transposed({axes * hats[1], axes * hats[2], axes * hats[3]}), spare);
    const double weight = volume(p);
    for (int j = 0; j < 3 * own.rest; ++j) sum.values[j] += weight * own.values[j];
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
  const EdgeDerivatives highest(u, u.order());
  std::optional<EdgeDerivatives> second;
  if (u.order() > 2) second.emplace(u, 2);
  const double second_share = tuning::grading_of(u.order() - 1).second_share;
  std::vector<Sym3> shapes(sided.points.size(), isotropic(1));
  parallel_for(
      shapes.size(),
      [&](std::size_t v) {
        if (balls[v].empty()) return;
        const Cholesky root(spread_of(sided, balls[v]));
        const Frame axes = transposed(root.factor);
        Sym3 sizes = even_sizes(sided, balls[v], highest, axes);
        if (second) sizes += second_share * even_sizes(sided, balls[v], *second, axes);
        const Sym3 round =
            map_eigenvalues(sizes, [](double size) { return std::pow(size, -tuning::kOvershoot); });
        const Sym3 shape = congruent(transposed(root.inverse), round);
        shapes[v] = shape + isotropic(kLeastEigenvalue * trace(shape));
      },
      kCostlyBlockSize / 8);
  return shapes;
}

}  // namespace anisotet
