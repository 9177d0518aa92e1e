#include "discrete/drain_terms.hpp"

#include "core/parallel.hpp"
#include "wells/tube_values.hpp"

namespace anisotet {

std::vector<Link> links_of_drain(const System& system, const DrainedElement& drained) {
  const Mesh& mesh = system.mesh;
  const std::vector<DrainPoint> points = drain_points(mesh, system.problem, drained);
  if (points.empty()) return {};
  const int order = system.space.order();
  const Basis& basis = basis_of(corners_of(system.problem.drains.at(drained.drain)), order);
  LocalValues weights(basis.size()), values(basis.size());
  std::vector<LocalValues> pairs(basis.size(), weights);
  for (const DrainPoint& point : points) {
    for (int i = 0; i < basis.size(); ++i) {
      values[i] = basis.value(i, point.at);
      weights[i] += point.weight * values[i];
      for (int j = 0; j < i; ++j) pairs[i][j] += point.weight * values[i] * values[j];
    }
  }
  const LocalNodes nodes = drained_nodes(mesh, system.space, system.problem, drained);
  std::vector<Link> links;
  for (int i = 0; i < basis.size(); ++i) {
    links.push_back({0, nodes[i], system.drain_nodes.at(drained.drain), weights[i]});
    for (int j = 0; j < i && !system.space.is_linear(); ++j)
      links.push_back({0, nodes[i], nodes[j], -pairs[i][j]});
  }
  return links;
}

void for_each_drain_link(const System& system, const LinkVisitor& visit) {
  constexpr std::size_t kBatch = 2048, kTask = 16;
  const std::vector<DrainedElement> all = drained_elements(system.mesh, system.problem);
  for (std::size_t first = 0; first < all.size(); first += kBatch) {
    std::vector<std::vector<Link>> links(std::min(kBatch, all.size() - first));
    parallel_for(
        links.size(), [&](std::size_t i) { links[i] = links_of_drain(system, all[first + i]); },
        kTask);
    for (const std::vector<Link>& own : links) std::ranges::for_each(own, visit);
  }
}

void for_each_inflow(const Problem& problem, const MeshFunction& u, const DrainedElement& drained,
                     const std::function<void(const DrainPoint&, double)>& visit) {
  const Mesh& mesh = u.mesh();
  const auto drain = problem.drains.find(drained.drain);
  const double well = value_of_drain(problem, u, drained.drain);
  const Basis& basis = basis_of(corners_of(drain->second), u.order());
  const LocalValues c = u.coefficients(drained_nodes(mesh, u.space(), problem, drained));
  for (const DrainPoint& point : drain_points(mesh, problem, drained, kInfinity)) {
    double drop = 0;
    for (int i = 0; i < basis.size(); ++i) drop += (c[i] - well) * basis.value(i, point.at);
    visit(point, drop);
  }
}

}  // namespace anisotet
