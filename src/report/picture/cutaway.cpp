#include "report/picture/cutaway.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <set>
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

std::vector<Face> own_faces(const Mesh& mesh, const Solution& solution) {
  const std::vector<Global> numbers = vertex_halo(mesh).numbers(mesh.points.size());
  std::vector<Face> faces;
  for (const Triangle& triangle : exposed_faces(mesh, bounding_box(mesh).centre())) {
    std::ranges::transform(triangle, faces.emplace_back().begin(), [&](Index v) {
      return Corner{numbers[v], mesh.points[v],
                    solution.variable.shown(mesh.points[v].z, solution.u[v])};
    });
  }
  return faces;
}

constexpr int kFinestGrid = 256;

int coarser_grid(int cells) { return cells == 0 ? kFinestGrid : cells * 3 / 4; }

Vec3 place_in(const Bounds3& box, const Vec3& point) {
  const Vec3 offset = point - box.min, size = box.size();
  return {offset.x / size.x, offset.y / size.y, offset.z / size.z};
}

/// The same for the corners that a grid merges. Zero cells merge none.
Global key_of(const Corner& corner, const Bounds3& box, int cells) {
  if (cells == 0) return corner.number;
  const Vec3 place = cells * place_in(box, corner.point);
  return (std::lround(place.x) * (cells + 1) + std::lround(place.y)) * (cells + 1) +
         std::lround(place.z);
}

/// The faces of all ranks that a grid leaves, on the leader. Nothing if they are too many.
std::optional<std::vector<Face>> faces_left(Team& team, const std::vector<Face>& own,
                                            const Bounds3& box, int cells, std::size_t most) {
  std::vector<Face> faces;
  std::ranges::remove_copy_if(own, std::back_inserter(faces), [&](const Face& face) {
    const Global a = key_of(face[0], box, cells), b = key_of(face[1], box, cells),
                 c = key_of(face[2], box, cells);
    return a == b || b == c || a == c;
  });
  if (team.sum(faces.size()) > most) return {};
  return team.joined_at_leader(std::move(faces));
}

/// False if they have too many vertices.
bool pack_faces(const Bounds3& box, std::span<const Face> faces, int cells,
                const std::set<Global>& outside, Cutaway& cutaway) {
  auto& vertices = cutaway.vertices;
  vertices.clear();
  cutaway.triangles.clear();
  std::unordered_map<Global, std::uint16_t> numbers;
  const auto number_of = [&](const Corner& corner) {
    const auto rounded = [](double value) {
      return static_cast<std::uint16_t>(std::lround(value));
    };
    const Vec3 place = 65535 * place_in(box, corner.point);
    const Global key = key_of(corner, box, cells);
    const auto colour =
        std::uint16_t(2 * rounded(32767 * cutaway.scale.share(corner.u)) + outside.count(key));
    const auto [entry, is_new] = numbers.try_emplace(key, vertices.size());
    if (is_new) vertices.push_back({rounded(place.x), rounded(place.y), rounded(place.z), colour});
    return entry->second;
  };
  for (const Face& face : faces) {
    cutaway.triangles.push_back({number_of(face[0]), number_of(face[1]), number_of(face[2])});
    if (vertices.size() > Cutaway::kMostVertices) return false;
  }
  return true;
}

}  // namespace

Cutaway cut_away(const Mesh& mesh, const Solution& solution, std::size_t most_triangles) {
  const Bounds3 box = bounding_box(mesh);
  Team& team = team_of(mesh);
  const std::vector<Face> own = own_faces(mesh, solution);
  Cutaway cutaway;
  cutaway.size = box.size();
  cutaway.scale = colour_scale(solution);
  for (int cells = 0;; cells = coarser_grid(cells)) {
    const auto faces = faces_left(team, own, box, cells, cells == 1 ? SIZE_MAX : most_triangles);
    if (!faces) continue;
    // A corner that is out of bounds must show, though its own faces are merged away.
    std::set<Global> outside;
    for (const Face& face : own) {
      for (const Corner& corner : face) {
        if (cutaway.scale.bounds.excess(corner.u) > 0) outside.insert(key_of(corner, box, cells));
      }
    }
    cutaway.simplified = cells != 0;
    if (!team.any(
            !pack_faces(box, *faces, cells, team.joined_at_leader(std::move(outside)), cutaway)))
      return cutaway;
  }
}

}  // namespace anisotet
