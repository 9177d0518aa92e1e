#include "remesh/surface/whole_surface.hpp"

#include "mesh/keep_rows.hpp"

namespace anisotet::remeshing {

WholeSurface::WholeSurface(const Mesh& spread, std::vector<SurfaceFace> own_faces)
    : spread_(spread), places_(spread.points.size(), kNone) {
  const Halo& halo = vertex_halo(spread);
  Team& team = halo.team();
  std::vector<std::uint8_t> is_on(spread.points.size());
  for (const SurfaceFace& face : own_faces) {
    for (const Index v : face.v) is_on[v] = 1;
  }
  for (const auto& [a, b] : spread.edges) is_on[a] = is_on[b] = 1;
  halo.unite(is_on);
  own_ = parallel_select(is_on.size(), [&](std::size_t v) { return is_on[v] && halo.owns(v); });
  auto place = Index(team.before(own_.size()));
  for (const Index v : own_) places_[v] = place++;
  halo.refresh(places_);

  mesh.points = gathered(spread.points);
  mesh.curved_edges = spread.curved_edges;
  for (SurfaceFace& face : own_faces) {
    for (Index& v : face.v) v = places_[v];
  }
  faces = team.joined(std::move(own_faces));

  struct Listed {
    Edge edge;
    int tag;
    bool required;
  };
  std::vector<Listed> edges;
  const std::vector<std::uint8_t> is_required =
      marks_at(spread.required.edges, spread.edges.size());
  for (const Index e : own_cells(spread, spread.edges)) {
    edges.push_back({{places_[spread.edges[e][0]], places_[spread.edges[e][1]]},
                     spread.edge_tags[e],
                     is_required[e] != 0});
  }
  for (const auto& [edge, tag, required] : team.joined(std::move(edges))) {
    if (required) mesh.required.edges.push_back(Index(mesh.edges.size()));
    mesh.edges.push_back(edge);
    mesh.edge_tags.push_back(tag);
  }
}

Skeleton WholeSurface::own_skeleton(const Skeleton& whole, std::vector<Kind> kinds,
                                    Geometry& geometry) const {
  std::vector<Index> local(mesh.points.size(), kNone);
  for (Index v = 0; v < std::ssize(places_); ++v) {
    if (places_[v] == kNone) continue;
    local[places_[v]] = v;
    kinds[v] = whole.kinds[places_[v]];
  }
  const auto own_of = [&](const auto& cells) {
    std::decay_t<decltype(cells)> own;
    for (auto cell : cells) {
      for (Index& v : cell.v) v = local[v];
      if (std::ranges::min(cell.v) != kNone && vertex_halo(spread_).owns_cell(cell.v))
        own.push_back(cell);
    }
    return own;
  };
  for (CurvatureDemand& demand : geometry.curvature_sizes) demand.vertex = local[demand.vertex];
  std::erase_if(geometry.curvature_sizes,
                [](const CurvatureDemand& demand) { return demand.vertex == kNone; });
  return {own_of(whole.triangles), own_of(whole.segments), std::move(kinds)};
}

}  // namespace anisotet::remeshing
