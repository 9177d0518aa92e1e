#include "discrete/surface_terms.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "model/terms.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

Rule<3> robin_rule(const Space& space) {
  static constexpr std::array<QuadraturePoint<3>, 3> kAtVertices{
      {{{1, 0, 0}, 1.0 / 3}, {{0, 1, 0}, 1.0 / 3}, {{0, 0, 1}, 1.0 / 3}}};
  return space.is_linear() ? kAtVertices : rule_of_degree<3>(2 * space.order());
}

/// Of a batch of triangles.
struct RobinTerms {
  std::vector<Exchange> exchanges;
  std::vector<Link> links;
  ValueRange data;
};

/// `coefficients` are given at the cell's points, and `ambient` there and then at its corners.
void add_robin_triangle(const System& system, Index t, const Cell<3>& cell,
                        const double* coefficients, const double* ambient, bool with_links,
                        RobinTerms& terms) {
  const LocalNodes nodes = system.space.of_triangle(system.mesh, t);
  // Values are summed less the first, so that a constant stays exactly that.
  LocalValues weights(nodes.count), offsets(nodes.count);
  std::optional<double> base;
  for (std::size_t q = 0; q < cell.points(); ++q) {
    if (coefficients[q] < 0) {
      throw InputError(fmt::format("the Robin coefficient is {:g} at {}; it must not be negative",
                                   coefficients[q], describe(cell.place(q))));
    }
    if (coefficients[q] == 0) continue;
    if (!base) base = ambient[q];
    terms.data.note(ambient[q]);
    cell.spread(q, cell.weight(q) * coefficients[q], weights.begin());
    cell.spread(q, cell.weight(q) * coefficients[q] * (ambient[q] - *base), offsets.begin());
  }
  for (int i = 0; i < nodes.count; ++i) {
    if (weights[i] == 0) continue;
    if (system.halo.owns(nodes[i])) {
      terms.exchanges.push_back({nodes[i], system.mesh.triangle_tags[t], weights[i],
                                 base.value_or(0) + offsets[i] / weights[i]});
    }
    // The rule's points miss the corners, where the value is often least or greatest.
    if (i < 3) terms.data.note(ambient[cell.points() + i]);
    for (int j = 0; j < i && with_links; ++j) {
      double product = 0;
      for (std::size_t q = 0; q < cell.points(); ++q)
        product += cell.weight(q) * coefficients[q] * cell.values(q)[i] * cell.values(q)[j];
      terms.links.push_back({std::size_t(t), nodes[i], nodes[j], -product});
    }
  }
}

RobinTerms integrate_robin(const System& system, Batch triangles, const Shapes<3>& shapes,
                           bool with_links) {
  const Mesh& mesh = system.mesh;
  const std::size_t points = shapes.rule.size();
  const auto sample = [&](Term<double> term, std::size_t corners) {
    return sample_items<double>(
        triangles.size(), points + corners,
        [&](std::size_t i) -> auto& { return law_of<3>(mesh, system.problem, triangles[i]).*term; },
        [&](std::size_t i, const auto& put) {
          const Cell<3> cell(mesh, triangles[i], shapes);
          for (std::size_t q = 0; q < points; ++q)
            put(system.space.is_linear() ? cell.corners[q] : cell.place(q));
          std::for_each_n(cell.corners.begin(), corners, put);
        });
  };
  const std::vector<double> coefficients = sample(&Law::exchange, 0),
                            ambient = sample(&Law::ambient, 3);
  RobinTerms terms;
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    add_robin_triangle(system, triangles[i], {mesh, std::size_t(triangles[i]), shapes},
                       &coefficients[points * i], &ambient[(points + 3) * i], with_links, terms);
  }
  return terms;
}

/// For each side, half the cotangent of the opposite angle.
std::array<double, 3> weights_of_sides(const std::array<Vec3, 3>& p) {
  std::array<double, 3> weights{};
  for (int k = 0; k < 3; ++k)
    weights[k] = dot(p[(k + 1) % 3] - p[k], p[(k + 2) % 3] - p[k]) / (4 * measure_of(p));
  return weights;
}

/// On a curved triangle, the integral of the product of two polynomials' gradients.
double product_of_gradients(const Cell<3>& cell, const Shapes<3>& shapes, int i, int j) {
  double sum = 0;
  for (std::size_t q = 0; q < cell.points(); ++q) {
    const auto [a, b, c] = weights_of_sides(cell.tangent(q));
    const Vec3 &s = shapes.slopes(q)[i], &t = shapes.slopes(q)[j];
    sum += shapes.rule[q].weight * (a * (s.y - s.x) * (t.y - t.x) + b * s.y * t.y + c * s.x * t.x);
  }
  return sum;
}

/// The integral of the product of two polynomials.
double product_of_values(const Cell<3>& cell, const Basis& basis, int i, int j) {
  if (!cell.is_curved()) return cell.measure * basis.mass(i, j);
  double sum = 0;
  for (std::size_t q = 0; q < cell.points(); ++q)
    sum += cell.weight(q) * cell.values(q)[i] * cell.values(q)[j];
  return sum;
}

/// A triangle's energy is a sum over its sides, of a weight times the mean square of the slope
/// along that side. For each pair of polynomials, these are the three means of their products.
std::vector<std::array<double, 3>> products_along_sides(int order) {
  const Basis &basis = basis_of(3, order), &below = basis_of(3, order - 1);
  std::vector<std::array<double, 3>> products(basis.size() * basis.size());
  for (int k = 0; k < 3; ++k) {
    const std::array<std::pair<int, int>, 2> ends{{{(k + 1) % 3, order}, {(k + 2) % 3, -order}}};
    for (int m = 0; m < below.size(); ++m) {
      for (int n = 0; n < below.size(); ++n) {
        for (const auto& [a, of_a] : ends) {
          for (const auto& [b, of_b] : ends)
            products[basis.raised(m, a) * basis.size() + basis.raised(n, b)][k] +=
                of_a * of_b * below.mass(m, n);
        }
      }
    }
  }
  return products;
}

}  // namespace

void for_each_fracture_link(const Mesh& mesh, const Space& space, const Problem& problem,
                            const LinkVisitor& visit) {
  const auto products = products_along_sides(space.order());
  const Shapes<3> shapes(rule_of_degree<3>(2 * space.order()), space.order());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const double conductance = surface_of(mesh, problem, t).triangle_conductance();
    if (conductance == 0) continue;
    const LocalNodes nodes = space.of_triangle(mesh, t);
    const Cell<3> cell(mesh, t, shapes);
    const std::array<double, 3> weights = weights_of_sides(cell.corners);
    for (int i = 1; i < nodes.count; ++i) {
      for (int j = 0; j < i; ++j) {
        const auto& [a, b, c] = products[i * nodes.count + j];
        const double product = cell.is_curved() ? product_of_gradients(cell, shapes, i, j)
                                                : weights[0] * a + weights[1] * b + weights[2] * c;
        visit({t, nodes[i], nodes[j], -conductance * product});
      }
    }
  }
}

void for_each_barrier_link(const Mesh& mesh, const Space& space, const Problem& problem,
                           const LinkVisitor& visit) {
  const Shapes<3> shapes(rule_of_degree<3>(2 * space.order()), space.order());
  const Basis& basis = shapes.basis;
  for (std::size_t next = 0; next < mesh.triangles.size(); ++next) {
    const auto transmissibility = surface_of(mesh, problem, next).transmissibility;
    if (!transmissibility) continue;
    const std::size_t t = next++;
    const auto p = corners(mesh, mesh.triangles[t]);
    if (next == mesh.triangles.size() || p != corners(mesh, mesh.triangles[next])) {
      throw Error("the mesh has not been cut at its barriers");
    }
    const LocalNodes front = space.of_triangle(mesh, t), back = space.of_triangle(mesh, next);
    const Cell<3> cell(mesh, t, shapes);
    for (int i = 0; i < basis.size(); ++i) {
      visit({t, front[i], back[i],
             *transmissibility *
                 (space.is_linear() ? cell.measure / 3 : product_of_values(cell, basis, i, i))});
      for (int j = 0; j < i && !space.is_linear(); ++j) {
        // A node that both sides share has no jump.
        if (front[i] == back[i] || front[j] == back[j]) continue;
        const double weight = *transmissibility * product_of_values(cell, basis, i, j);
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
  const Shapes<3> shapes(robin_rule(system.space), system.space.order());
  gather_batches(
      parallel_select(mesh.triangles.size(),
                      [&](std::size_t t) {
                        const Coefficient<double>& exchange =
                            law_of<3>(mesh, system.problem, t).exchange;
                        return !exchange.is_zero() && !exchange.varies.in_u;
                      }),
      [&](Batch triangles) { return integrate_robin(system, triangles, shapes, bool(visit)); },
      [&](Batch, const RobinTerms& terms) {
        system.exchanges.insert(system.exchanges.end(), terms.exchanges.begin(),
                                terms.exchanges.end());
        system.data.merge(terms.data);
        std::ranges::for_each(terms.links, std::cref(visit));
      });
}

}  // namespace anisotet
