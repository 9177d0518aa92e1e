#include "report/picture/cutaway.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <unordered_map>

#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// The corner that faces the viewer at first.
bool is_cut_away(const Mesh& mesh, const Tet& tet, const Vec3& centre) {
  const Vec3 offset = centroid(corners(mesh, tet)) - centre;
  return offset.x > 0 && offset.y < 0 && offset.z > 0;
}

/// The faces that only one of the kept tetrahedra has, each with its vertices ascending. To avoid
/// sorting all faces, each first adds a random mark to its vertices: inner faces come twice and
/// cancel, so only the vertices of the surface stay marked.
std::vector<Triangle> exposed_faces(const Mesh& mesh, const Vec3& centre) {
  std::vector<std::uint64_t> odd(mesh.points.size()), marks(mesh.points.size());
  std::mt19937_64 random(1);
  for (std::uint64_t& number : odd) number = random() | 1U;
  std::vector<bool> kept(mesh.tets.size());
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    kept[t] = element_count(mesh) == 1 || !is_cut_away(mesh, mesh.tets[t], centre);
    for (int k = 0; k < 4 && kept[t]; ++k) {
      const Triangle face = face_of(mesh.tets[t], k);
      const std::uint64_t mark = odd[face[0]] * odd[face[1]] * odd[face[2]];
      for (const Index v : face) marks[v] ^= mark;
    }
  }
  std::vector<Triangle> candidates, exposed;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    for (int k = 0; k < 4 && kept[t]; ++k) {
      Triangle face = face_of(mesh.tets[t], k);
      if (marks[face[0]] == 0 || marks[face[1]] == 0 || marks[face[2]] == 0 ||
          !vertex_halo(mesh).owns_cell(face))
        continue;
      std::ranges::sort(face);
      candidates.push_back(face);
    }
  }
  std::ranges::sort(candidates);
  for (const Triangle& face : candidates) {
    if (!exposed.empty() && exposed.back() == face) {
      exposed.pop_back();
    } else {
      exposed.push_back(face);
    }
  }
  return exposed;
}

struct Corner {
  Global number;
  Vec3 point;
  double u;
};
using Face = std::array<Corner, 3>;

/// Those of all ranks, on the leader.
std::vector<Face> faces_to_draw(const Mesh& mesh, const Solution& solution) {
  const std::vector<Global> numbers = vertex_halo(mesh).numbers(mesh.points.size());
  std::vector<Face> faces;
  for (const Triangle& triangle : exposed_faces(mesh, bounding_box(mesh).centre())) {
    std::ranges::transform(triangle, faces.emplace_back().begin(), [&](Index v) {
      return Corner{numbers[v], mesh.points[v], solution.u[v]};
    });
  }
  return team_of(mesh).joined_at_leader(std::move(faces));
}

/// Packs the faces, merging the vertices within each cell of a grid; zero cells merge none.
/// False if they do not fit the limits.
bool pack_faces(const Bounds3& box, std::span<const Face> faces, int cells,
                std::size_t most_triangles, Cutaway& cutaway) {
  auto& vertices = cutaway.vertices;
  auto& triangles = cutaway.triangles;
  vertices.clear();
  triangles.clear();
  std::unordered_map<std::int64_t, std::uint16_t> numbers;
  const auto number_of = [&](const Corner& corner) {
    std::array<std::uint16_t, 4> packed{};
    std::int64_t cell = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double share = component(corner.point - box.min, axis) / component(box.size(), axis);
      packed[axis] = static_cast<std::uint16_t>(std::lround(65535 * share));
      cell = cell * (cells + 1) + std::lround(cells * share);
    }
    packed[3] = static_cast<std::uint16_t>(2 * std::lround(32767 * cutaway.scale.share(corner.u)));
    const auto [entry, is_new] =
        numbers.try_emplace(cells == 0 ? corner.number : cell, vertices.size());
    if (is_new) vertices.push_back(packed);
    if (cutaway.scale.bounds.excess(corner.u) > 0) vertices[entry->second][3] |= 1U;
    return entry->second;
  };
  for (const Face& face : faces) {
    const std::array t{number_of(face[0]), number_of(face[1]), number_of(face[2])};
    if (t[0] != t[1] && t[1] != t[2] && t[0] != t[2]) triangles.push_back(t);
    if (vertices.size() > Cutaway::kMostVertices || triangles.size() > most_triangles) return false;
  }
  return true;
}

}  // namespace

Cutaway cut_away(const Mesh& mesh, const Solution& solution, std::size_t most_triangles) {
  const Bounds3 box = bounding_box(mesh);
  const std::vector<Face> faces = faces_to_draw(mesh, solution);
  Cutaway cutaway;
  cutaway.size = box.size();
  cutaway.scale = colour_scale(solution);
  constexpr int kFinestGrid = 256;
  int cells = 0;
  while (!pack_faces(box, faces, cells, most_triangles, cutaway) && cells != 1) {
    cells = cells == 0 ? kFinestGrid : cells * 3 / 4;
  }
  cutaway.simplified = cells != 0;
  return cutaway;
}

}  // namespace anisotet
