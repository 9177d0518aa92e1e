#include "mmg/tags.hpp"

#include <fmt/core.h>

#include <map>
#include <numbers>
#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/clean.hpp"
#include "mesh/keep_rows.hpp"

namespace anisotet::mmg {
namespace {

constexpr int kInside = 3, kOutside = 2;

/// A reference stands for the material that has it, as its own or as that of a side. Each material
/// gets a number that none of the sides has.
void merge_materials(std::vector<int>& tags, const Settings& settings, LevelSet& level_set) {
  std::map<int, int> merged;
  int spare = std::numeric_limits<int>::min();
  for (const int tag : std::set(tags.begin(), tags.end())) {
    auto material = std::ranges::find(settings.materials, tag, &LevelSides::region);
    if (material == settings.materials.end()) {
      material = std::ranges::find_if(settings.materials, [&](const LevelSides& sides) {
        return sides.below == tag || sides.above == tag;
      });
    }
    if (material == settings.materials.end() && !settings.materials.empty()) {
      throw InputError(
          fmt::format("the level-set references do not say what becomes of {0}; add \"{0} "
                      "nosplit\", or its two new numbers",
                      tag));
    }
    const LevelSides sides =
        settings.materials.empty() ? LevelSides{0, kInside, kOutside} : *material;
    const auto known = std::ranges::find_if(level_set.sides, [&](const LevelSides& other) {
      return other.below == sides.below && other.above == sides.above;
    });
    merged[tag] = known != level_set.sides.end() ? known->region
                  : sides.below == sides.above   ? sides.below
                                                 : spare++;
    if (known == level_set.sides.end())
      level_set.sides.push_back({merged[tag], sides.below, sides.above});
  }
  for (int& tag : tags) tag = merged[tag];
}

}  // namespace

LevelSet prepare_cut(Mesh& mesh, const Settings& settings, const std::string& field) {
  LevelSet level_set{field, settings.level,     settings.smallest_island, settings.base_references,
                     {},    settings.level_tag, settings.cuts_surface};
  std::erase_if(mesh.groups, [&](const Group& group) {
    return group.dimension == (settings.cuts_volume ? 3 : 2);
  });
  keep_listed(mesh.edges, mesh.edge_tags, mesh.required.edges,
              parallel_select(mesh.edges.size(), [&](std::size_t e) {
                return mesh.edge_tags[e] != settings.level_tag;
              }));
  if (!settings.cuts_surface) merge_materials(mesh.regions, settings, level_set);
  return level_set;
}

void merge_surfaces(Mesh& mesh, const Settings& settings, LevelSet& level_set) {
  merge_materials(mesh.triangle_tags, settings, level_set);
}

void list_surfaces(Mesh& mesh, const Settings& settings, std::vector<std::string>& warnings) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  const auto divides = [&](Index t, int k) {
    return across[t][k] == kNone || mesh.regions[across[t][k]] != mesh.regions[t];
  };
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  std::vector<std::array<bool, 4>> is_listed(across.size());
  std::vector<Index> kept;
  std::size_t lost = 0;
  for (Index f = 0; f < std::ssize(mesh.triangles); ++f) {
    const auto [t, k] = find_face(mesh, balls, mesh.triangles[f]);
    is_listed[t][k] = true;
    const bool is_old_cut = settings.cuts_volume && mesh.triangle_tags[f] == settings.level_tag;
    if (divides(t, k) || (settings.opnbdy && !is_old_cut) ||
        std::ranges::binary_search(mesh.required.triangles, f)) {
      kept.push_back(f);
    } else if (!is_old_cut) {
      ++lost;
    }
  }
  if (lost > 0) {
    warnings.push_back(fmt::format(
        "{} triangles with one region on both sides are dropped; opnbdy keeps them", lost));
  }
  keep_listed(mesh.triangles, mesh.triangle_tags, mesh.required.triangles, kept);
  for (Index t = 0; t < std::ssize(across); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (!is_listed[t][k] && divides(t, k) && (across[t][k] == kNone || across[t][k] > t))
        mesh.triangles.push_back(face_of(mesh.tets[t], k));
    }
  }
  mesh.triangle_tags.resize(mesh.triangles.size());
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
    const bool is_on_level = settings.cuts_volume && mesh.triangle_tags[f] == settings.level_tag;
    mesh.edges.push_back(edge);
    mesh.edge_tags.push_back(is_on_level ? settings.level_tag : 0);
  }
}

void keep_subdomain(Mesh& mesh, int region) {
  const auto kept =
      parallel_select(mesh.tets.size(), [&](std::size_t t) { return mesh.regions[t] == region; });
  if (kept.empty()) throw InputError(fmt::format("there is no subdomain {} to keep", region));
  keep_listed(mesh.tets, mesh.regions, mesh.required.tets, kept);
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  const auto keep_held = [&](auto& elements, std::vector<int>& tags, std::vector<Index>& required) {
    keep_listed(elements, tags, required, parallel_select(elements.size(), [&](std::size_t i) {
                  return first_tet_with(mesh, balls, elements[i]) != kNone;
                }));
  };
  keep_held(mesh.triangles, mesh.triangle_tags, mesh.required.triangles);
  keep_held(mesh.edges, mesh.edge_tags, mesh.required.edges);
  clean_mesh(mesh);
}

}  // namespace anisotet::mmg
