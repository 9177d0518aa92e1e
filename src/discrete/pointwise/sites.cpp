#include "discrete/pointwise/sites.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "discrete/drain_terms.hpp"
#include "discrete/system.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"
#include "space/cell.hpp"
#include "space/entities.hpp"

namespace anisotet {
namespace {

using SiteVisitor = std::function<void(const Site&)>;

template <std::size_t N>
void begin_site(const System& system, const Problem& problem, std::size_t element,
                const Cell<N>& cell, Site& site) {
  const Mesh& mesh = system.mesh;
  const LocalNodes nodes =
      N == 4 ? system.space.of_tet(mesh, element) : system.space.of_triangle(mesh, element);
  site.law = &law_of<N>(mesh, problem, element);
  site.nodes.assign(nodes.begin(), nodes.end());
  site.is_own =
      N == 4 ? element < own_tets(mesh) : vertex_halo(mesh).owns_cell(mesh.triangles[element]);
  site.places.clear();
  site.levels.clear();
  site.weights.clear();
  site.rows.clear();
  for (std::size_t q = 0; q < cell.points(); ++q) {
    site.places.push_back(cell.place(q));
    site.levels.insert(site.levels.end(), cell.values(q).begin(), cell.values(q).end());
    site.weights.push_back(cell.weight(q));
  }
}

/// Adds the rows of a point, whose energy is a form in the slopes along the element's edges.
template <int Size>
void add_slope_rows(const Eigen::Matrix<double, Size, Size>& form, std::span<const Vec3> slopes,
                    Site& site) {
  const Eigen::Matrix<double, Size, Size> root = form.llt().matrixU();
  for (int r = 0; r < Size; ++r) {
    for (const Vec3& slope : slopes) {
      double sum = 0;
      for (int k = r; k < Size; ++k) sum += root(r, k) * component(slope, k);
      site.rows.push_back(sum);
    }
  }
}

void visit_conducting_tets(const System& system, const SiteChoice& choice,
                           const SiteVisitor& visit) {
  const Shapes<4> shapes(rule_of_degree<4>(choice.degree), system.space.order());
  Site site;
  for (std::size_t t = 0; t < system.mesh.tets.size(); ++t) {
    if (!choice.wants(law_of<4>(system.mesh, choice.problem, t))) continue;
    const Cell<4> cell(system.mesh, t, shapes);
    begin_site(system, choice.problem, t, cell, site);
    const std::vector<Sym3> tensors = site.law->diffusion.at_all(site.places);
    for (std::size_t q = 0; q < cell.points(); ++q) {
      const auto hats = barycentric_gradients(cell.tangent(q));
      Eigen::Matrix3d form;
      for (int k = 0; k < 9; ++k)
        form(k) = site.weights[q] * dot(hats[1 + k / 3], tensors[q] * hats[1 + k % 3]);
      add_slope_rows<3>(form, shapes.slopes(q), site);
    }
    visit(site);
  }
}

/// For the front of a barrier, which its back follows.
Site site_across(const System& system, const SiteChoice& choice, std::size_t t, const Cell<3>& cell,
                 double transmissibility) {
  Site site;
  begin_site(system, choice.problem, t, cell, site);
  std::ranges::copy(system.space.of_triangle(system.mesh, t + 1), std::back_inserter(site.nodes));
  site.levels.clear();
  for (std::size_t q = 0; q < cell.points(); ++q) {
    for (const double sign : {1, -1}) {
      for (const double value : cell.values(q)) {
        site.levels.push_back(value / 2);
        site.rows.push_back(sign * value * std::sqrt(transmissibility * site.weights[q]));
      }
    }
  }
  return site;
}

void visit_conducting_triangles(const System& system, const SiteChoice& choice,
                                const SiteVisitor& visit) {
  const int order = system.space.order();
  const Shapes<3> shapes(rule_of_degree<3>(choice.degree), order);
  Site site;
  bool is_front = false;
  for (std::size_t t = 0; t < system.mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(system.mesh, choice.problem, t);
    is_front = surface.transmissibility && !is_front;
    if (!choice.wants(surface.law)) continue;
    const Cell<3> cell(system.mesh, t, shapes);
    if (is_front && surface.transmissibility > 0)
      visit(site_across(system, choice, t, cell, surface.transmissibility.value_or(0)));
    if (surface.triangle_conductance() == 0) continue;
    begin_site(system, choice.problem, t, cell, site);
    for (std::size_t q = 0; q < cell.points(); ++q) {
      const auto& p = cell.tangent(q);
      const Vec3 a = p[1] - p[0], b = p[2] - p[0];
      const Eigen::Matrix2d form{{dot(b, b), -dot(a, b)}, {-dot(a, b), dot(a, a)}};
      add_slope_rows<2>(
          form * (surface.triangle_conductance() * site.weights[q] / dot(cross(a, b), cross(a, b))),
          shapes.slopes(q), site);
    }
    visit(site);
  }
}

/// It has one point, in the middle of what it draws.
std::optional<Site> site_of_drain(const System& system, const DrainedElement& drained, Site site) {
  const std::vector<Link> links = links_of_drain(system, drained);
  if (links.empty()) return {};
  const LocalNodes nodes = drained_nodes(system.mesh, system.space, system.problem, drained);
  site.nodes.assign(nodes.begin(), nodes.end());
  site.nodes.push_back(system.drain_nodes.at(drained.drain));
  site.levels.resize(site.nodes.size());
  site.ends_in_well = true;
  site.is_own = is_own(system.mesh, system.problem, drained);
  const auto place_of = [&](Index node) { return std::ranges::find(nodes, node) - nodes.begin(); };
  Eigen::MatrixXd form = Eigen::MatrixXd::Zero(nodes.count, nodes.count);
  double all = 0;
  for (const Link& link : links) {
    const auto a = place_of(link.a), b = place_of(link.b);
    form(a, a) += link.weight;
    if (b == nodes.count) {
      all += site.levels[a] = link.weight;
    } else {
      form(b, b) += link.weight;
      form(a, b) = form(b, a) = -link.weight;
    }
  }
  if (!(all > 0)) return {};
  Vec3& place = site.places.emplace_back();
  for (int i = 0; i < nodes.count; ++i)
    place += (site.levels[i] /= all) * system.space.place(system.mesh, nodes[i]);
  const Eigen::LDLT<Eigen::MatrixXd> factors(form);
  const Eigen::MatrixXd root = factors.transpositionsP().transpose() *
                               Eigen::MatrixXd(factors.matrixL()) *
                               factors.vectorD().cwiseMax(0).cwiseSqrt().asDiagonal();
  for (int r = 0; r < nodes.count; ++r) {
    site.rows.insert(site.rows.end(), root.col(r).begin(), root.col(r).end());
    site.rows.push_back(-root.col(r).sum());
  }
  return site;
}

void visit_drains(const System& system, const SiteChoice& choice, const SiteVisitor& visit) {
  const Mesh& mesh = system.mesh;
  const Problem& problem = choice.problem;
  std::vector<Index> tets_behind;
  for (const DrainedElement& drained : drained_elements(mesh, problem)) {
    const Drain::Kind kind = problem.drains.at(drained.drain).kind;
    if (kind == Drain::Kind::wall && tets_behind.empty())
      tets_behind = tets_of_triangles(mesh, problem.barriers(),
                                      elements_at_vertices(mesh.tets, mesh.points.size()));
    const Index e = drained.element;
    const Law& law = kind == Drain::Kind::disc
                         ? law_of<3>(mesh, problem, e)
                         : law_of<4>(mesh, problem, kind == Drain::Kind::wall ? tets_behind[e] : e);
    if (!choice.wants(law)) continue;
    if (const auto site = site_of_drain(system, drained, {&law})) visit(*site);
  }
}

}  // namespace

double Site::level(std::size_t point, std::span<const double> u) const {
  const double* own = &levels[point * nodes.size()];
  double sum = 0;
  for (std::size_t i = 1; i < nodes.size(); ++i) sum += own[i] * (u[nodes[i]] - u[nodes[0]]);
  return u[nodes[0]] + sum;
}

void for_each_storing_site(const System& system, const SiteChoice& choice,
                           const SiteVisitor& visit) {
  const Mesh& mesh = system.mesh;
  Site site;
  const Shapes<4> in_tets(rule_of_degree<4>(choice.degree), system.space.order());
  for (std::size_t t = 0; t < mesh.tets.size() && choice.with_tets; ++t) {
    if (!choice.wants(law_of<4>(mesh, choice.problem, t))) continue;
    begin_site<4>(system, choice.problem, t, {mesh, t, in_tets}, site);
    site.capacities = site.law->storage.at_all(site.places);
    for (std::size_t q = 0; q < site.places.size(); ++q) site.capacities[q] *= site.weights[q];
    visit(site);
  }
  const Shapes<3> in_triangles(rule_of_degree<3>(choice.degree), system.space.order());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, choice.problem, t);
    if (surface.storage == 0 || !choice.wants(surface.law)) continue;
    begin_site<3>(system, choice.problem, t, {mesh, t, in_triangles}, site);
    for (double& weight : site.weights)
      weight *= surface.storage / (surface.transmissibility ? 2 : 1);
    site.capacities = site.weights;
    visit(site);
  }
  for (const auto& [tag, drain] : choice.problem.drains) {
    if (drain.storage == 0 || !choice.wants(drain.law)) continue;
    const Index node = system.drain_nodes.at(tag);
    visit({.law = &drain.law,
           .nodes = {node},
           .places = {drain.segments[0].from},
           .levels = {1},
           .weights = {drain.storage},
           .capacities = {drain.storage},
           .is_own = system.halo.owns(node)});
  }
}

void for_each_conducting_site(const System& system, const SiteChoice& choice,
                              const SiteVisitor& visit) {
  if (choice.with_tets) visit_conducting_tets(system, choice, visit);
  visit_conducting_triangles(system, choice, visit);
  visit_drains(system, choice, visit);
}

}  // namespace anisotet
