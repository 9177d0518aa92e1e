#include "remesh/lattice/lattice_region.hpp"

#include "mesh/spread/cover.hpp"
#include "remesh/store/rank_hull.hpp"

namespace anisotet::remeshing {
namespace {

std::vector<Facet> obstacles_of(const WorkMesh& mesh, int region) {
  std::vector<Facet> obstacles;
  const auto add = [&](const Triangle& facet) {
    const auto touches = [&](Index v) { return mesh.nodes.metric(v, region).region == region; };
    if (std::ranges::all_of(facet, touches)) obstacles.push_back(mesh.nodes.points(facet));
  };
  for (const Cell<3>& triangle : mesh.triangles) add(triangle.v);
  for (const Cell<2>& segment : mesh.segments) add({segment.v[0], segment.v[1], segment.v[1]});
  for (Index v = 0; v < mesh.nodes.size(); ++v) {
    if (mesh.nodes[v].required) add({v, v, v});
  }
  return obstacles;
}

}  // namespace

LatticeRegion::LatticeRegion(const WorkMesh& mesh, int region, const Sym3& to_frame)
    : to_frame_(to_frame),
      from_frame_(inverse(to_frame)),
      own_obstacles_(obstacles_of(mesh, region)) {
  Bounds3 box;
  double own_volume = 0, area = 0;
  for (const Cell<4>& tet : mesh.tets) {
    if (tet.label != region) continue;
    for (const Index v : tet.v) box.add(mesh.nodes[v].point);
    own_volume += volume(mesh.nodes.points(tet.v));
  }
  Team& team = mesh.team();
  origin_ = joined_box(team, box).centre();
  for (const Facet& facet : own_obstacles_) area += norm(area_vector(facet_in_frame(facet)));
  own_volume = team.sum(own_volume);
  thickness_ = 2 * own_volume * determinant(to_frame_) / team.sum(area);
}

Facet LatticeRegion::facet_in_frame(const Facet& facet) const {
  return {to_frame(facet[0]), to_frame(facet[1]), to_frame(facet[2])};
}

void LatticeRegion::find_obstacles(const WorkMesh& mesh, double reach) {
  if (obstacles_ && !mesh.team().any(!vertices_outside(served_, mesh.nodes).empty())) return;
  obstacles_.reset();
  std::vector<Facet> near =
      mesh.team().is_alone() ? std::move(own_obstacles_) : borrow_obstacles(mesh, reach);
  for (Facet& facet : near) facet = facet_in_frame(facet);
  obstacles_.emplace(std::move(near));
}

std::vector<Facet> LatticeRegion::borrow_obstacles(const WorkMesh& mesh, double reach) {
  // Until there are new planes, the borders swing back to where they have been.
  if (std::exchange(planes_, mesh.border.planes) != mesh.border.planes)
    served_ = borrowed_ = Hull(*planes_, mesh.team().rank());
  std::vector<Vec3> points;
  for (const Node& node : mesh.nodes.all) {
    if (!node.removed) points.push_back(node.point);
  }
  const Sym3 room = map_eigenvalues(reach * from_frame_, [](double size) { return size * size; });
  served_.add_around(points, room);
  borrowed_.add_around(points, 4 * room);
  return cover(mesh.team(), own_obstacles_, borrowed_);
}

}  // namespace anisotet::remeshing
