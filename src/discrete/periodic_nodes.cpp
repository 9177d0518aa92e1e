#include "discrete/periodic_nodes.hpp"

#include "core/disjoint_sets.hpp"
#include "discrete/surface_terms.hpp"

namespace anisotet {

PeriodicNodes::PeriodicNodes(const System& system) : system_(system) {
  if (!is_periodic(system.problem.periodic)) return;
  const Mesh& mesh = system.mesh;
  const PeriodicBox sides(mesh, system.problem.periodic);
  DisjointSets sets(system.size());
  for (const FacePair& pair : opposite_faces(mesh, sides)) {
    const LocalNodes near = system.space.of_triangle(mesh, pair.near);
    std::vector<Vec3> places;
    for (const Index node : near)
      places.push_back(system.space.place(mesh, node) + sides.period(pair.side));
    for (const Index node : system.space.of_triangle(mesh, pair.far)) {
      const Index partner = near[int(nearest_among(places, system.space.place(mesh, node)))];
      if (!system.holder[node] && !system.holder[partner]) sets.join(node, partner);
    }
  }
  firsts_.resize(system.size());
  for (Index node = 0; node < std::ssize(firsts_); ++node) firsts_[node] = sets.find(node);
  if (system.problem.mean_gradient) pin_parts();
}

void PeriodicNodes::pin_parts() {
  const Mesh& mesh = system_.mesh;
  DisjointSets parts(mesh.points.size());
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) parts.join(tet[0], firsts_[v]);
  }
  for (Index v = 0; v < std::ssize(mesh.points); ++v) parts.join(v, firsts_[v]);
  // A barrier that does not seal joins its two sides.
  for_each_barrier_link(mesh, system_.space, system_.problem, [&](const Link& link) {
    if (link.weight != 0 && std::max(link.a, link.b) < std::ssize(mesh.points))
      parts.join(link.a, link.b);
  });
  for (const Tet& tet : mesh.tets) pinned_.insert(parts.find(tet[0]));
}

double PeriodicNodes::offset_of(Index node) const {
  const Vec3 way =
      system_.space.place(system_.mesh, node) - system_.space.place(system_.mesh, first_of(node));
  return dot(system_.problem.mean_gradient.value_or(Vec3{}), way);
}

}  // namespace anisotet
