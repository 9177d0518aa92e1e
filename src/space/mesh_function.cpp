#include "space/mesh_function.hpp"
#include "space/element_map.hpp"

namespace anisotet {
namespace {

const Space& linear_space() {
  static const Space space;
  return space;
}

}  // namespace

MeshFunction::MeshFunction(const Mesh& mesh, std::span<const double> u)
    : MeshFunction(mesh, linear_space(), u, {}) {}

LocalValues MeshFunction::coefficients(const LocalNodes& nodes) const {
  LocalValues local;
  for (const Index node : nodes) local[local.count++] = coefficient(node);
  return local;
}

// Sums are taken relative to one coefficient, so that a constant stays exactly that.

double polynomial_value(int order, std::span<const double> coefficients, const Barycentric& at) {
  const Basis& basis = basis_of(4, order);
  const double base = coefficients[std::ranges::max_element(at) - at.begin()];
  double change = 0;
  for (int i = 0; i < basis.size(); ++i) change += (coefficients[i] - base) * basis.value(i, at);
  return base + change;
}

double MeshFunction::value(std::size_t t, const Barycentric& at) const {
  return polynomial_value(order(), on_tet(t), at);
}

Vec3 MeshFunction::gradient(std::size_t t, const Barycentric& at) const {
  const Basis &basis = basis_of(4, order()), &below = basis_of(4, order() - 1);
  const LocalValues c = on_tet(t);
  std::array<double, 4> slopes{};
  for (int i = 0; i < below.size(); ++i) {
    const double weight = order() * below.value(i, at), first = c[basis.raised(i, 0)];
    for (int k = 1; k < 4; ++k) slopes[k] += weight * (c[basis.raised(i, k)] - first);
  }
  const auto hats = barycentric_gradients(ElementMap<4>(mesh_, t).tangent(at));
  return slopes[1] * hats[1] + slopes[2] * hats[2] + slopes[3] * hats[3];
}

double MeshFunction::largest_coefficient(std::size_t t) const {
  const auto [least, most] = std::ranges::minmax(on_tet(t));
  return std::max(-least, most);
}

double MeshFunction::mean(std::size_t t) const {
  const LocalValues c = on_tet(t);
  double change = 0;
  for (int i = 1; i < c.count; ++i) change += c[i] - c[0];
  return c[0] + change / c.count;
}

}  // namespace anisotet
