#include <algorithm>
#include <set>

#include "geometry/model_shape.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"

namespace anisotet {

std::vector<ShapeFace> shape_faces(const Mesh& mesh) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  const auto regions_at = [&](Index t, int k) {
    const int own = mesh.regions[t],
              other = across[t][k] == kNone ? own : mesh.regions[across[t][k]];
    return std::array{std::min(own, other), std::max(own, other)};
  };
  std::vector<ShapeFace> faces;
  std::vector<bool> is_listed(4 * mesh.tets.size());
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    // That is the first of its tetrahedra.
    const auto [t, k] = find_face(mesh, balls, mesh.triangles[f]);
    faces.push_back({mesh.triangles[f], mesh.triangle_tags[f],
                     t == kNone ? std::array{0, 0} : regions_at(t, k)});
    if (t != kNone) is_listed[4 * std::size_t(t) + k] = true;
  }
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      const Triangle face = face_of(mesh.tets[t], k);
      const bool parts = other == kNone ? vertex_halo(mesh).owns_any_of(face)
                                        : other > t && mesh.regions[t] != mesh.regions[other];
      if (parts && !is_listed[4 * std::size_t(t) + k])
        faces.push_back({face, {}, regions_at(t, k)});
    }
  }
  return faces;
}

std::map<int, Index> tag_by_sheets(Mesh& mesh,
                                   const std::function<Index(const ShapeFace&)>& sheet_at,
                                   const std::function<int(std::optional<int>)>& new_tag) {
  using Part = std::pair<std::optional<int>, Index>;
  const std::vector<ShapeFace> faces = shape_faces(mesh);
  std::vector<Part> parts(faces.size());
  parallel_for(
      faces.size(),
      [&](std::size_t f) {
        parts[f] = {faces[f].tag, sheet_at(faces[f])};
      },
      kCostlyBlockSize);

  std::map<Part, int> tags;
  std::map<int, Index> sheets;
  std::set<int> kept;
  for (const auto& [tag, sheet] : team_of(mesh).joined(std::set(parts.begin(), parts.end()))) {
    const int own = tags[{tag, sheet}] = tag && kept.insert(*tag).second ? *tag : new_tag(tag);
    if (sheet != kNone) sheets[own] = sheet;
  }
  mesh.triangles.resize(faces.size());
  mesh.triangle_tags.resize(faces.size());
  for (std::size_t f = 0; f < faces.size(); ++f) {
    mesh.triangles[f] = faces[f].vertices;
    mesh.triangle_tags[f] = tags.at(parts[f]);
  }
  return sheets;
}

}  // namespace anisotet
