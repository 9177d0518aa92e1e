#include "mesh/cut_mesh.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/disjoint_sets.hpp"
#include "core/matches.hpp"
#include "mesh/adjacency.hpp"

namespace anisotet {
namespace {

Triangle in_ascending_order(Triangle triangle) {
  std::ranges::sort(triangle);
  return triangle;
}

/// What parts the sides of a vertex.
struct Partings {
  std::vector<Triangle> triangles;  ///< Sorted, and so is each of them.
  bool regions = false;
  std::vector<bool> at_vertex;
};

Partings find_partings(const Mesh& mesh, const std::vector<int>& tags, bool regions) {
  Partings partings{{}, regions, std::vector<bool>(mesh.points.size())};
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    if (std::ranges::find(tags, mesh.triangle_tags[f]) == tags.end()) continue;
    partings.triangles.push_back(in_ascending_order(mesh.triangles[f]));
    for (const Index v : mesh.triangles[f]) partings.at_vertex[v] = true;
  }
  std::ranges::sort(partings.triangles);
  if (!regions) return partings;
  std::vector<Index> first_tet(mesh.points.size(), kNone);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (const Index v : mesh.tets[t]) {
      if (first_tet[v] == kNone) first_tet[v] = t;
      if (mesh.regions[first_tet[v]] != mesh.regions[t]) partings.at_vertex[v] = true;
    }
  }
  return partings;
}

/// For each tetrahedron of the ball around v, the position of the first one on the same side.
std::vector<Index> sides_of_ball(const Mesh& mesh, const Partings& partings, Index v,
                                 std::span<const Index> ball) {
  // Each face at v by its other two vertices.
  thread_local std::vector<std::uint64_t> faces;
  const auto key = [](Index a, Index b) { return std::uint64_t(a) << 32 | std::uint64_t(b); };
  faces.clear();
  for (const Index t : ball) {
    const Tet& tet = mesh.tets[t];
    const Triangle rim = face_of(tet, std::countr_zero(matches_among_four(tet.data(), v)));
    for (int k = 0; k < 3; ++k) faces.push_back(key(rim[k], rim[(k + 1) % 3]));
  }
  thread_local std::vector<Index> table;
  table.assign(std::bit_ceil(4 * faces.size()), kNone);
  DisjointSets sides(ball.size());
  for (Index f = 0; f < std::ssize(faces); ++f) {
    const std::uint64_t face = faces[f] = std::min(faces[f], std::rotl(faces[f], 32));
    std::size_t slot = face * 0x9e3779b97f4a7c15 >> 36;
    while (table[slot &= table.size() - 1] != kNone && faces[table[slot]] != face) ++slot;
    const Index twin = std::exchange(table[slot], f);
    if (twin == kNone ||
        (partings.regions && mesh.regions[ball[f / 3]] != mesh.regions[ball[twin / 3]]))
      continue;
    const auto a = Index(face >> 32), b = Index(face);
    const bool is_listed =
        partings.at_vertex[a] && partings.at_vertex[b] &&
        std::ranges::binary_search(partings.triangles, in_ascending_order({v, a, b}));
    if (!is_listed) sides.join(f / 3, twin / 3);
  }
  std::vector<Index> leader(ball.size());
  for (Index i = 0; i < std::ssize(leader); ++i) leader[i] = sides.find(i);
  return leader;
}

}  // namespace

CutMesh uncut_mesh(const Mesh& mesh) {
  CutMesh cut{{}, std::vector<Index>(mesh.points.size())};
  std::iota(cut.original.begin(), cut.original.end(), 0);
  cut.mesh.points = mesh.points;
  cut.mesh.tets = mesh.tets;
  cut.mesh.regions = mesh.regions;
  cut.mesh.share = mesh.share;
  return cut;
}

std::optional<CutMesh> cut_mesh(const Mesh& mesh, const std::vector<int>& parting_tags,
                                bool part_regions) {
  if (parting_tags.empty() && !part_regions) return {};
  Partings partings = find_partings(mesh, parting_tags, part_regions);
  const Halo& halo = vertex_halo(mesh);
  if (!halo.team().any(std::count(partings.at_vertex.begin(), partings.at_vertex.end(), true) > 0))
    return {};
  // What parts a ghost may lie out of sight. To part it needlessly does no harm.
  for (const Index v : halo.ghosts()) partings.at_vertex[v] = true;

  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  CutMesh cut = uncut_mesh(mesh);
  const std::vector<Index> parted =
      parallel_select(mesh.points.size(), [&](std::size_t v) { return partings.at_vertex[v]; });
  std::vector<std::vector<Index>> sides(parted.size());
  parallel_for(
      parted.size(),
      [&](std::size_t i) { sides[i] = sides_of_ball(mesh, partings, parted[i], balls[parted[i]]); },
      kCostlyBlockSize);
  for (std::size_t p = 0; p < parted.size(); ++p) {
    const Index v = parted[p];
    const auto ball = balls[v];
    const std::vector<Index>& side = sides[p];
    std::vector<Index> copy(ball.size(), v);
    for (Index i = 1; i < std::ssize(ball); ++i) {
      if (side[i] == i) {
        copy[i] = static_cast<Index>(cut.original.size());
        cut.original.push_back(v);
        cut.mesh.points.push_back(mesh.points[v]);
      }
      *std::ranges::find(cut.mesh.tets[ball[i]], v) = copy[side[i]];
    }
  }
  if (!halo.team().any(cut.original.size() > mesh.points.size())) return {};
  if (!mesh.share) return cut;
  const auto share = std::make_shared<Share>(*mesh.share);
  share->vertices = halo_on_tets(
      mesh, cut.original.size(), 4, [&](std::size_t t, int k) { return cut.mesh.tets[t][k]; },
      [&](std::size_t t, int k) { return halo.owner(mesh.tets[t][k]); });
  cut.mesh.share = share;
  return cut;
}

}  // namespace anisotet
