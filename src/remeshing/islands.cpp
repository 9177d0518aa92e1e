#include "remeshing/islands.hpp"

#include <fmt/core.h>

#include "core/disjoint_sets.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

std::vector<bool> vertices_on_anchors(const Mesh& mesh, const std::vector<int>& anchors) {
  std::vector<bool> is_anchor(mesh.points.size());
  for (const int tag : anchors) {
    if (std::ranges::count(mesh.triangle_tags, tag) == 0) {
      throw InputError(fmt::format("there is no surface {} to anchor the level set to", tag));
    }
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      if (mesh.triangle_tags[f] != tag) continue;
      for (const Index v : mesh.triangles[f]) is_anchor[v] = true;
    }
  }
  return is_anchor;
}

}  // namespace

void remove_islands(const Mesh& mesh, const std::vector<Tet>& across, const LevelSet& level_set,
                    const std::vector<bool>& is_whole, std::vector<bool>& is_below) {
  if (level_set.smallest_island == 0 && level_set.anchors.empty()) return;
  const std::vector<bool> is_anchor = vertices_on_anchors(mesh, level_set.anchors);
  const auto count = Index(mesh.tets.size());
  for (const bool side : {true, false}) {
    const auto counts = [&](Index t) { return t != kNone && !is_whole[t] && is_below[t] == side; };
    DisjointSets pieces(count);
    for (Index t = 0; t < count; ++t) {
      for (const Index other : across[t]) {
        if (counts(t) && counts(other)) pieces.join(t, other);
      }
    }
    std::vector<double> volumes(count);
    std::vector<bool> is_anchored(count, !side || level_set.anchors.empty());
    double total = 0;
    for (Index t = 0; t < count; ++t) {
      const double own = volume(corners(mesh, mesh.tets[t]));
      total += own;
      volumes[pieces.find(t)] += own;
      if (std::ranges::count_if(mesh.tets[t], [&](Index v) { return is_anchor[v]; }) >= 3)
        is_anchored[pieces.find(t)] = true;
    }
    for (Index t = 0; t < count; ++t) {
      const Index piece = pieces.find(t);
      if (counts(t) && (volumes[piece] < level_set.smallest_island * total || !is_anchored[piece]))
        is_below[t] = !side;
    }
  }
}

}  // namespace anisotet
