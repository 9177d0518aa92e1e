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

std::vector<Index> drop_unused_points(Mesh& mesh) {
  const std::vector<std::uint8_t> used = used_vertices(mesh);
  std::vector<Index> kept = positions_of(used);
  if (kept.size() < used.size()) keep_vertices(mesh, kept);
  return kept;
}

}  // namespace anisotet
