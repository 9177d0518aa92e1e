#include "mmg/tags.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/clean.hpp"
#include "mesh/keep_rows.hpp"
#include "mmg/surfaces.hpp"

namespace anisotet::mmg {
namespace {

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
    const LevelSides sides = settings.materials.empty() ? kUsualSides : *material;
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
  LevelSet level_set{field, settings.level,     settings.smallest_island, {},
                     {},    settings.level_tag, settings.cuts_surface};
  std::erase_if(mesh.groups, [&](const Group& group) {
    return group.dimension == (settings.cuts_volume ? 3 : 2);
  });
  keep_listed(mesh.edges, mesh.edge_tags, mesh.required.edges,
              parallel_select(mesh.edges.size(), [&](std::size_t e) {
                return mesh.edge_tags[e] != settings.level_tag;
              }));
  merge_materials(settings.cuts_surface ? mesh.triangle_tags : mesh.regions, settings, level_set);
  if (settings.cuts_volume) drop_inner_triangles(mesh, settings);
  return level_set;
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
