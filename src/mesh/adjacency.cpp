#include "mesh/adjacency.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// A face seen from its lowest vertex: the other two, and 4 * tetrahedron + face.
struct FaceRecord {
  std::uint64_t others;
  std::uint32_t side;
};

/// For each vertex, the faces (as 4 * tetrahedron + face) whose lowest vertex it is.
Rows faces_by_lowest_vertex(const Mesh& mesh) {
  return group_into_rows(mesh.points.size(), [&](const auto& put) {
    for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
      const auto [a, b, c, d] = mesh.tets[t];
      const Index ab = std::min(a, b), cd = std::min(c, d);
      put(std::min(b, cd), 4 * t);
      put(std::min(a, cd), 4 * t + 1);
      put(std::min(ab, d), 4 * t + 2);
      put(std::min(ab, c), 4 * t + 3);
    }
  });
}

FaceRecord record_of(const Mesh& mesh, Index lowest, Index side) {
  const auto [a, b, c] = face_of(mesh.tets[side / 4], side % 4);
  const Index high = std::max({a, b, c}), middle = a ^ b ^ c ^ lowest ^ high;
  return {std::uint64_t(middle) << 32 | std::uint64_t(high), std::uint32_t(side)};
}

/// Links the records of the same face, through a small hash table. False if a face has three.
bool pair_up(const std::vector<FaceRecord>& faces, std::vector<Index>& table,
             std::vector<Tet>& across) {
  table.assign(std::bit_ceil(4 * faces.size()), kNone);
  for (Index f = 0; f < std::ssize(faces); ++f) {
    std::size_t slot = (faces[f].others * 0x9e3779b97f4a7c15) >> 36;
    for (;; ++slot) {
      slot &= table.size() - 1;
      if (table[slot] == kNone || faces[table[slot]].others == faces[f].others) break;
    }
    const Index twin = std::exchange(table[slot], f);
    if (twin == kNone) continue;
    const std::uint32_t a = faces[twin].side, b = faces[f].side;
    if (across[a / 4][a % 4] != kNone) return false;
    across[a / 4][a % 4] = static_cast<Index>(b / 4);
    across[b / 4][b % 4] = static_cast<Index>(a / 4);
  }
  return true;
}

}  // namespace

Rows vertex_neighbours(const Mesh& mesh, const Rows& tets_at_vertex) {
  const std::size_t count = mesh.points.size();
  std::vector<std::vector<Index>> blocks(block_count(count));
  Rows rows;
  rows.offsets.assign(count + 1, 0);
  parallel_blocks(count, [&](std::size_t begin, std::size_t end) {
    std::vector<Index>& block = blocks[begin / kBlockSize];
    for (std::size_t v = begin; v < end; ++v) {
      const std::ptrdiff_t first = std::ssize(block);
      for (const Index t : tets_at_vertex[v]) {
        for (const Index w : mesh.tets[t]) {
          if (w == Index(v) || std::find(block.begin() + first, block.end(), w) != block.end()) {
            continue;
          }
          block.push_back(w);
        }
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

std::vector<Tet> tet_neighbours(const Mesh& mesh) {
  const Rows sides = faces_by_lowest_vertex(mesh);
  std::vector<Tet> across(mesh.tets.size(), {kNone, kNone, kNone, kNone});
  parallel_blocks(mesh.points.size(), [&](std::size_t begin, std::size_t end) {
    std::vector<FaceRecord> faces;
    std::vector<Index> table;
    for (std::size_t v = begin; v < end; ++v) {
      faces.clear();
      for (const Index side : sides[v]) faces.push_back(record_of(mesh, Index(v), side));
      if (pair_up(faces, table, across)) continue;
      throw InputError(fmt::format(
          "more than two tetrahedra share a face at {}; remove the repeated or overlapping ones",
          describe(mesh.points[v])));
    }
  });
  return across;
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
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  for (const Triangle& triangle : mesh.triangles) {
    const TetFace side = find_face(mesh, balls, triangle);
    if (side.tet != kNone) across[side.tet][side.face] = side.tet;
  }
  std::vector<Triangle> faces;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] == kNone) faces.push_back(face_of(mesh.tets[t], k));
    }
  }
  return faces;
}

}  // namespace anisotet
