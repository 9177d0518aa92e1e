#include "mesh/keep_vertices.hpp"

#include "mesh/adjacency.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace {

template <class T>
void pick_rows(std::vector<T>& values, const std::vector<Index>& rows, std::size_t width = 1) {
  std::vector<T> picked;
  picked.reserve(width * rows.size());
  for (const Index row : rows) std::copy_n(&values[width * row], width, std::back_inserter(picked));
  values = std::move(picked);
}

}  // namespace

void keep_vertices(Mesh& mesh, const std::vector<Index>& kept, const std::vector<Index>& same_as) {
  std::vector<Index> places(mesh.points.size(), kNone);
  for (Index i = 0; i < std::ssize(kept); ++i) places[kept[i]] = i;
  for (std::size_t v = 0; v < same_as.size(); ++v) {
    if (same_as[v] != kNone) places[v] = places[same_as[v]];
  }
  const auto renumber = [&](auto& vertices) {
    for (Index& v : vertices) v = places[v];
  };
  std::ranges::for_each(mesh.tets, renumber);
  std::ranges::for_each(mesh.triangles, renumber);
  std::ranges::for_each(mesh.edges, renumber);
  renumber(mesh.required.points);
  std::erase(mesh.required.points, kNone);
  has_point_tags(mesh) ? pick_rows(mesh.point_tags, kept) : mesh.point_tags.clear();
  pick_rows(mesh.points, kept);
  for (Field& field : mesh.point_fields) pick_rows(field.values, kept, field.components);
}

void keep_tets(Mesh& mesh, const std::vector<Index>& kept) {
  keep_listed(mesh.tets, mesh.regions, mesh.required.tets, kept);
  keep_field_rows(mesh.cell_fields, kept);
  const Rows balls = tets_at_listed(mesh, mesh.triangles, mesh.edges);
  const auto keep_those_on_tets = [&](auto& parts, std::vector<int>& tags,
                                      std::vector<Index>& required) {
    keep_listed(parts, tags, required, parallel_select(parts.size(), [&](std::size_t n) {
                  return first_tet_with(mesh, balls, parts[n]) != kNone;
                }));
  };
  keep_those_on_tets(mesh.triangles, mesh.triangle_tags, mesh.required.triangles);
  keep_those_on_tets(mesh.edges, mesh.edge_tags, mesh.required.edges);
  drop_unused_points(mesh);
}

std::vector<Index> drop_unused_points(Mesh& mesh) {
  const std::vector<std::uint8_t> used = used_vertices(mesh);
  std::vector<Index> kept = positions_of(used);
  if (kept.size() < used.size()) keep_vertices(mesh, kept);
  return kept;
}

}  // namespace anisotet
