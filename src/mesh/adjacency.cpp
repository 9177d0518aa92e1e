#include "mesh/adjacency.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/matches.hpp"
#include "mesh/leading_vertices.hpp"

namespace anisotet {
namespace {

/// A face seen from its lowest vertex: the other two in the order that faces outwards, and
/// 4 * tetrahedron + face.
struct FaceRecord {
  Index from, to;
  std::uint32_t side;

  std::uint64_t key() const {
    return std::uint64_t(std::min(from, to)) << 32 | std::uint64_t(std::max(from, to));
  }
};

void list_faces_led_by(Index v, const Mesh& mesh, std::span<const Index> tets,
                       std::vector<FaceRecord>& faces) {
  faces.resize(3 * tets.size());
  std::size_t count = 0;
  for (const Index t : tets) {
    const Tet& tet = mesh.tets[t];
    const auto& rim = kTetFaces[std::countr_zero(matches_among_four(tet.data(), v))];
#pragma GCC unroll 3
    for (int k = 0; k < 3; ++k) {
      const Index from = tet[rim[k]], to = tet[rim[(k + 1) % 3]];
      faces[count] = {from, to, 4 * std::uint32_t(t) + rim[(k + 2) % 3]};
      count += std::min(from, to) > v;
    }
  }
  faces.resize(count);
}

/// Links the records of the same face, through a small hash table. Returns one that is the third
/// of its face, or else, if that is a fault, one that has the same turn as its twin.
const FaceRecord* pair_up(const std::vector<FaceRecord>& faces, Overlaps overlaps,
                          std::vector<Index>& table, std::vector<Tet>& across) {
  table.assign(std::bit_ceil(4 * faces.size()), kNone);
  for (Index f = 0; f < std::ssize(faces); ++f) {
    const std::uint64_t key = faces[f].key();
    std::size_t slot = (key * 0x9e3779b97f4a7c15) >> 36;
    for (;; ++slot) {
      slot &= table.size() - 1;
      if (table[slot] == kNone || faces[table[slot]].key() == key) break;
    }
    const Index twin = std::exchange(table[slot], f);
    if (twin == kNone) continue;
    const std::uint32_t a = faces[twin].side, b = faces[f].side;
    if (across[a / 4][a % 4] != kNone ||
        (overlaps == Overlaps::refuse && faces[twin].from == faces[f].from))
      return &faces[f];
    across[a / 4][a % 4] = static_cast<Index>(b / 4);
    across[b / 4][b % 4] = static_cast<Index>(a / 4);
  }
  return nullptr;
}

[[noreturn]] void refuse_overlap(const Mesh& mesh, std::span<const Index> tets,
                                 const Triangle& face) {
  std::string numbers;
  for (const Index t : tets) {
    const auto in_tet = [&](Index v) { return std::ranges::count(mesh.tets[t], v) > 0; };
    if (!std::ranges::all_of(face, in_tet)) continue;
    numbers += fmt::format("{}{}", numbers.empty() ? "" : ", ", t + 1);
    if (numbers.size() > 60) break;
  }
  throw InputError(
      fmt::format("the tetrahedra {} overlap at their common face near {}; remove the repeated "
                  "one, or untangle the mesh there",
                  numbers, describe(centroid(corners(mesh, face)))));
}

}  // namespace

Rows vertex_neighbours(const Mesh& mesh, const Rows& tets_at_vertex) {
  const std::size_t count = mesh.points.size();
  std::vector<std::vector<Index>> blocks(block_count(count));
  Rows rows;
  rows.offsets.assign(count + 1, 0);
  parallel_blocks(count, [&](std::size_t begin, std::size_t end) {
    std::vector<Index>& block = blocks[begin / kBlockSize];
    BallVertices neighbours;
    for (std::size_t v = begin; v < end; ++v) {
      const std::ptrdiff_t first = std::ssize(block);
      for (const auto& end_of_edge : neighbours.of(Index(v), mesh, tets_at_vertex[v], kNone)) {
        if (end_of_edge.vertex != Index(v)) block.push_back(end_of_edge.vertex);
      }
      std::sort(block.begin() + first, block.end());
      rows.offsets[v + 1] = static_cast<Index>(std::ssize(block) - first);
    }
  });
  for (std::size_t v = 0; v < count; ++v) rows.offsets[v + 1] += rows.offsets[v];
  rows.items.reserve(rows.offsets.back());
  for (const auto& block : blocks) rows.items.insert(rows.items.end(), block.begin(), block.end());
  return rows;
}

std::vector<Tet> tet_neighbours(const Mesh& mesh, Overlaps overlaps) {
  const LeadingVertices<2> leading(mesh);
  std::vector<Tet> across;
  allocate(across, mesh.tets.size(), 0, {kNone, kNone, kNone, kNone});
  parallel_tasks(leading.block_count(), [&](std::size_t block) {
    std::vector<FaceRecord> faces;
    std::vector<Index> table;
    leading.visit_block(block, [&](Index v, std::span<const Index> tets) {
      list_faces_led_by(v, mesh, tets, faces);
      const FaceRecord* const fault = pair_up(faces, overlaps, table, across);
      if (!fault) return;
      if (overlaps == Overlaps::refuse) refuse_overlap(mesh, tets, {v, fault->from, fault->to});
      throw InputError(fmt::format(
          "more than two tetrahedra share a face at {}; remove the repeated or overlapping ones",
          describe(mesh.points[v])));
    });
  });
  return across;
}

std::vector<Triangle> boundary_faces(const Mesh& mesh, const std::vector<Tet>& across) {
  return parallel_collect<Triangle>(across.size(), [&](std::vector<Triangle>& faces,
                                                       std::size_t t) {
    for (unsigned open = matches_among_four(across[t].data(), kNone); open != 0; open &= open - 1) {
      const Triangle face = face_of(mesh.tets[t], std::countr_zero(open));
      if (vertex_halo(mesh).owns_any_of(face)) faces.push_back(face);
    }
  });
}

Rows tets_at_listed(const Mesh& mesh, std::span<const Triangle> triangles,
                    std::span<const Edge> edges) {
  // Summed over a tetrahedron, each kind has four bits for its count.
  constexpr int kOfTriangle = 1, kOfEdge = 16;
  std::vector<std::uint8_t> marks(mesh.points.size());
  for (const Triangle& triangle : triangles) {
    for (const Index v : triangle) marks[v] |= kOfTriangle;
  }
  for (const Edge& edge : edges) {
    for (const Index v : edge) marks[v] |= kOfEdge;
  }
  const std::vector<Index> near = parallel_select(mesh.tets.size(), [&](std::size_t t) {
    const auto& [a, b, c, d] = mesh.tets[t];
    const int sum = marks[a] + marks[b] + marks[c] + marks[d];
    return sum % kOfEdge >= 3 || sum / kOfEdge >= 2;
  });
  return group_into_rows(mesh.points.size(), [&](const auto& put) {
    for (const Index t : near) {
      for (const Index v : mesh.tets[t]) put(v, t);
    }
  });
}

std::vector<std::uint8_t> used_vertices(const Mesh& mesh) {
  std::vector<std::uint8_t> used(mesh.points.size());
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (const Index v : mesh.tets[t]) raise_flag(used[v]);
  });
  return used;
}

TetFace find_face(const Mesh& mesh, const Rows& tets_at_vertex, const Triangle& triangle) {
  const Index t = first_tet_with(mesh, tets_at_vertex, triangle);
  if (t == kNone) return {};
  const auto is_opposite = [&](Index v) { return std::ranges::count(triangle, v) == 0; };
  return {t,
          static_cast<int>(std::ranges::find_if(mesh.tets[t], is_opposite) - mesh.tets[t].begin())};
}

std::vector<Triangle> untagged_boundary(const Mesh& mesh) {
  std::vector<Tet> across = tet_neighbours(mesh);
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  for (const Triangle& triangle : mesh.triangles) {
    const TetFace side = find_face(mesh, balls, triangle);
    if (side.tet != kNone) across[side.tet][side.face] = side.tet;
  }
  return boundary_faces(mesh, across);
}

}  // namespace anisotet
