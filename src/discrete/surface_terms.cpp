#include "discrete/surface_terms.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "discrete/element_stiffness.hpp"
#include "model/element.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

constexpr int kMostTriangleNodes = 10;

std::span<const QuadraturePoint<3>> robin_rule(int order) {
  static constexpr std::array<QuadraturePoint<3>, 3> kAtVertices{
      {{{1, 0, 0}, 1.0 / 3}, {{0, 1, 0}, 1.0 / 3}, {{0, 0, 1}, 1.0 / 3}}};
  return order == 1 ? kAtVertices : twelve_point_rule();
}

/// The integrals over one triangle of the Robin coefficient times the polynomials.
struct RobinIntegrals {
  std::array<std::array<double, kMostTriangleNodes>, kMostTriangleNodes> pairs{};
  LocalValues weights{};
  /// Times the value as well, less `base`, so that a constant stays exactly that.
  LocalValues offsets{};
  std::optional<double> base;
};

RobinIntegrals integrate_robin(const Surface& surface, const std::array<Vec3, 3>& p, int order,
                               ValueRange& data) {
  const Basis& basis = basis_of(3, order);
  const double area = norm(area_vector(p));
  RobinIntegrals integrals;
  for (const auto& point : robin_rule(order)) {
    const auto corner = std::ranges::find(point.at, 1.0) - point.at.begin();
    const Vec3 place = corner < 3 ? p[corner] : point.place(p);
    const double coefficient = surface.coefficient(place);
    if (coefficient < 0) {
      throw InputError(fmt::format("the Robin coefficient is {:g} at {}; it must not be negative",
                                   coefficient, describe(place)));
    }
    if (coefficient == 0) continue;
    const double value = surface.value(place), base = integrals.base.value_or(value);
    integrals.base = base;
    data.note(value);
    for (int i = 0; i < basis.size(); ++i) {
      const double weight = point.weight * area * coefficient * basis.value(i, point.at);
      integrals.weights[i] += weight;
      integrals.offsets[i] += weight * (value - base);
      for (int j = 0; j < i; ++j) integrals.pairs[i][j] += weight * basis.value(j, point.at);
    }
  }
  return integrals;
}

}  // namespace

void for_each_fracture_link(const Mesh& mesh, const Space& space, const Problem& problem,
                            const LinkVisitor& visit) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const double conductance = surface_of(mesh, problem, t).triangle_conductance();
    if (conductance == 0) continue;
    const LocalNodes nodes = space.of_triangle(mesh, t);
    const auto p = corners(mesh, mesh.triangles[t]);
    if (space.order() == 1) {
      // Half the cotangent of the opposite angle.
      const double scale = conductance / (4 * norm(area_vector(p)));
      for (int k = 0; k < 3; ++k) {
        const int a = (k + 1) % 3, b = (k + 2) % 3;
        visit({t, nodes[a], nodes[b], scale * dot(p[a] - p[k], p[b] - p[k])});
      }
      continue;
    }
    for (int i = 1; i < nodes.count; ++i) {
      LocalValues unit{}, row{};
      unit[i] = 1;
      apply_triangle_stiffness(p, conductance, space.order(), unit, row);
      for (int j = 0; j < i; ++j) visit({t, nodes[i], nodes[j], -row[j]});
    }
  }
}

void for_each_barrier_link(const Mesh& mesh, const Space& space, const Problem& problem,
                           const LinkVisitor& visit) {
  const Basis& basis = basis_of(3, space.order());
  for (std::size_t next = 0; next < mesh.triangles.size(); ++next) {
    const auto transmissibility = surface_of(mesh, problem, next).transmissibility;
    if (!transmissibility) continue;
    const std::size_t t = next++;
    const auto p = corners(mesh, mesh.triangles[t]);
    if (next == mesh.triangles.size() || p != corners(mesh, mesh.triangles[next])) {
      throw Error("the mesh has not been cut at its barriers");
    }
    const LocalNodes front = space.of_triangle(mesh, t), back = space.of_triangle(mesh, next);
    const double whole = *transmissibility * norm(area_vector(p));
    for (int i = 0; i < basis.size(); ++i) {
      visit({t, front[i], back[i], whole * (space.order() == 1 ? 1.0 / 3 : basis.mass(i, i))});
      for (int j = 0; j < i && space.order() > 1; ++j) {
        // A node that both sides share has no jump.
        if (front[i] == back[i] || front[j] == back[j]) continue;
        const double weight = whole * basis.mass(i, j);
        visit({t, front[i], back[j], weight});
        visit({t, back[i], front[j], weight});
        visit({t, front[i], front[j], -weight});
        visit({t, back[i], back[j], -weight});
      }
    }
  }
}

void add_robin_terms(System& system, const LinkVisitor& visit) {
  const Mesh& mesh = system.mesh;
  const int order = system.space.order();
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, system.problem, t);
    if (surface.kind != Surface::Kind::robin) continue;
    const auto p = corners(mesh, mesh.triangles[t]);
    const RobinIntegrals integrals = integrate_robin(surface, p, order, system.data);
    const LocalNodes nodes = system.space.of_triangle(mesh, t);
    for (int i = 0; i < nodes.count; ++i) {
      const double weight = integrals.weights[i];
      if (weight == 0) continue;
      const double value = integrals.base.value_or(0) + integrals.offsets[i] / weight;
      if (system.halo.owns(nodes[i]))
        system.exchanges.push_back({nodes[i], mesh.triangle_tags[t], weight, value});
      for (int j = 0; j < i; ++j) visit({t, nodes[i], nodes[j], -integrals.pairs[i][j]});
      // The rule's points miss the corners, where the value is often least or greatest.
      if (i < 3) system.data.note(surface.value(p[i]));
    }
  }
}

}  // namespace anisotet
