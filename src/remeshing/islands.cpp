#include "remeshing/islands.hpp"

#include <fmt/core.h>

#include "core/connected_parts.hpp"
#include "mesh/elements.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

std::vector<std::uint8_t> vertices_on_anchors(const Mesh& mesh, const std::vector<int>& anchors) {
  std::vector<std::uint8_t> is_anchor(mesh.points.size());
  for (const int tag : anchors) {
    if (!present(mesh, mesh.triangle_tags).contains(tag)) {
      throw InputError(fmt::format("there is no surface {} to anchor the level set to", tag));
    }
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      if (mesh.triangle_tags[f] != tag) continue;
      for (const Index v : mesh.triangles[f]) is_anchor[v] = 1;
    }
  }
  vertex_halo(mesh).unite(is_anchor);
  return is_anchor;
}

}  // namespace

void remove_islands(const Mesh& mesh, const std::vector<Tet>& across, const LevelSet& level_set,
                    const std::vector<bool>& is_whole, std::vector<bool>& is_below) {
  if (level_set.smallest_island == 0 && level_set.anchors.empty()) return;
  const std::vector<std::uint8_t> is_anchor = vertices_on_anchors(mesh, level_set.anchors);
  const Halo halo = tet_halo(mesh);
  const auto count = Index(mesh.tets.size());
  const auto volume_of = [&](std::size_t t) { return volume(corners(mesh, mesh.tets[t])); };
  const double smallest = level_set.smallest_island * sum_over_tets(mesh, volume_of);
  for (const bool side : {true, false}) {
    const auto counts = [&](Index t) { return !is_whole[t] && is_below[t] == side; };
    DisjointSets joined(count);
    for (Index t = 0; t < count; ++t) {
      for (const Index other : across[t]) {
        if (other != kNone && counts(t) == counts(other)) joined.join(t, other);
      }
    }
    const ConnectedParts pieces = number_parts(std::move(joined), count, halo);
    const std::vector<double> volumes = pieces.sums(halo, volume_of);
    const std::vector<double> anchored = pieces.sums(halo, [&](std::size_t t) {
      return double(!side || level_set.anchors.empty() ||
                    std::ranges::count_if(mesh.tets[t], [&](Index v) { return is_anchor[v]; }) >=
                        3);
    });
    for (Index t = 0; t < count; ++t) {
      const Index piece = pieces.of[t];
      if (counts(t) && (volumes[piece] < smallest || anchored[piece] == 0)) is_below[t] = !side;
    }
  }
}

}  // namespace anisotet
