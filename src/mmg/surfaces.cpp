#include "mmg/surfaces.hpp"

#include <fmt/core.h>

#include <numbers>

#include "mesh/adjacency.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet::mmg {
namespace {

/// The tetrahedra on the two sides of a triangle. On the boundary the second is kNone.
struct FaceHolders {
  TetFace first;
  Index second = kNone;
};

FaceHolders holders_of(const Mesh& mesh, const Rows& balls, const Triangle& triangle) {
  const TetFace first = find_face(mesh, balls, triangle);
  return {first, first_tet_with(mesh, balls, triangle, [&](Index t) { return t != first.tet; })};
}

bool has_level_tag(const Mesh& mesh, const Settings& settings, std::size_t f) {
  return settings.cuts_volume && mesh.triangle_tags[f] == settings.level_tag;
}

bool is_required_triangle(const Mesh& mesh, std::size_t f) {
  return std::ranges::binary_search(mesh.required.triangles, Index(f));
}

int interface_reference(int first, int second, const Settings& settings) {
  const auto are_its_sides = [&](const LevelSides& material) {
    return std::minmax(material.below, material.above) == std::minmax(first, second);
  };
  const bool are_sides = settings.materials.empty()
                             ? are_its_sides(kUsualSides)
                             : std::ranges::any_of(settings.materials, are_its_sides);
  return settings.cuts_volume && are_sides ? settings.level_tag : std::min(first, second);
}

}  // namespace

std::size_t drop_inner_triangles(Mesh& mesh, const Settings& settings) {
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::vector<Index> kept;
  std::size_t lost = 0;
  for (Index f = 0; f < std::ssize(mesh.triangles); ++f) {
    const auto [first, second] = holders_of(mesh, balls, mesh.triangles[f]);
    if (second == kNone || mesh.regions[second] != mesh.regions[first.tet] ||
        (settings.opnbdy && !has_level_tag(mesh, settings, f)) || is_required_triangle(mesh, f)) {
      kept.push_back(f);
    } else if (!has_level_tag(mesh, settings, f)) {
      ++lost;
    }
  }
  keep_listed(mesh.triangles, mesh.triangle_tags, mesh.required.triangles, kept);
  return lost;
}

void list_surfaces(Mesh& mesh, const std::vector<Tet>& across, const Settings& settings,
                   std::vector<std::string>& warnings) {
  keep_listed(mesh.triangles, mesh.triangle_tags, mesh.required.triangles,
              parallel_select(mesh.triangles.size(), [&](std::size_t f) {
                return !has_level_tag(mesh, settings, f) || is_required_triangle(mesh, f);
              }));
  if (const std::size_t lost = drop_inner_triangles(mesh, settings); lost > 0) {
    warnings.push_back(fmt::format(
        "{} triangles with one region on both sides are dropped; opnbdy keeps them", lost));
  }
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::vector<std::array<bool, 4>> is_listed(across.size());
  for (const Triangle& triangle : mesh.triangles) {
    const auto [t, k] = find_face(mesh, balls, triangle);
    is_listed[t][k] = true;
  }
  for (Index t = 0; t < std::ssize(across); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Index other = across[t][k];
      const int region = mesh.regions[t];
      if (is_listed[t][k] || (other != kNone && (other < t || mesh.regions[other] == region)))
        continue;
      mesh.triangles.push_back(face_of(mesh.tets[t], k));
      mesh.triangle_tags.push_back(
          other == kNone ? region : interface_reference(region, mesh.regions[other], settings));
    }
  }
}

void orient_triangles(Mesh& mesh) {
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  parallel_for(mesh.triangles.size(), [&](std::size_t f) {
    Triangle& triangle = mesh.triangles[f];
    const auto [first, second] = holders_of(mesh, balls, triangle);
    if (second != kNone && mesh.regions[second] == mesh.regions[first.tet]) return;
    triangle = face_of(mesh.tets[first.tet], first.face);
    if (second != kNone && mesh.regions[second] > mesh.regions[first.tet])
      std::swap(triangle[1], triangle[2]);
  });
}

void list_ridges(Mesh& mesh, const Settings& settings) {
  std::vector<std::pair<Edge, Index>> uses;  // With the triangle, or kNone where it is listed.
  const auto use = [&](Index a, Index b, Index f) {
    uses.push_back({{std::min(a, b), std::max(a, b)}, f});
  };
  for (const auto& [a, b] : mesh.edges) use(a, b, kNone);
  for (Index f = 0; f < std::ssize(mesh.triangles); ++f) {
    for (int k = 0; k < 3; ++k) use(mesh.triangles[f][k], mesh.triangles[f][(k + 1) % 3], f);
  }
  std::ranges::sort(uses);
  const double sharp_cosine = std::cos(settings.angle * std::numbers::pi / 180);
  for (std::size_t i = 0, end = 0; i < uses.size(); i = end) {
    const Edge edge = uses[i].first;
    while (end < uses.size() && uses[end].first == edge) ++end;
    if (end - i != 2 || uses[i].second == kNone) continue;
    const Index f = uses[i].second, g = uses[i + 1].second;
    const auto normal_of = [&](const Triangle& t) {
      return normalized(area_vector(
          corners(mesh, Triangle{edge[0], edge[1], t[0] ^ t[1] ^ t[2] ^ edge[0] ^ edge[1]})));
    };
    if (-dot(normal_of(mesh.triangles[f]), normal_of(mesh.triangles[g])) >= sharp_cosine) continue;
    // The next cut drops a ridge with its level's tag, along with the surface.
    const bool is_on_level = has_level_tag(mesh, settings, f);
    mesh.edges.push_back(edge);
    mesh.edge_tags.push_back(is_on_level ? settings.level_tag : 0);
  }
}

}  // namespace anisotet::mmg
