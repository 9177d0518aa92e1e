#include "remeshing/level_set.hpp"

#include <fmt/core.h>

#include <set>

#include "mesh/adjacency.hpp"
#include "mesh/share.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/spread/spread.hpp"
#include "mesh/zero_cut.hpp"
#include "remeshing/arguments.hpp"
#include "remeshing/islands.hpp"
#include "remeshing/level_numbers.hpp"

namespace anisotet {
namespace {

std::vector<double> heights_over_level(const Mesh& mesh, const LevelSet& level_set) {
  if (!std::isfinite(level_set.level)) {
    throw InputError(fmt::format("the level is {}; give a finite number", level_set.level));
  }
  if (!(level_set.smallest_island >= 0 && level_set.smallest_island < 1)) {
    throw InputError(fmt::format("the smallest island is {}; give a share of the volume below 1",
                                 level_set.smallest_island));
  }
  std::vector<double> values = named_values(mesh, level_set.field);
  if (const int count =
          std::ranges::find(mesh.point_fields, level_set.field, &Field::name)->components;
      count != 1) {
    throw InputError(fmt::format("the field '{}' has {} components; a level set needs one",
                                 level_set.field, count));
  }
  require_values(mesh, values);
  for (double& value : values) value -= level_set.level;
  return values;
}

bool is_left_whole(const LevelSet& level_set, int tag) {
  return std::ranges::any_of(level_set.sides, [&](const LevelSides& sides) {
    return sides.region == tag && sides.below == sides.above;
  });
}

template <std::size_t N>
std::vector<Edge> edges_to_cut(const std::vector<std::array<Index, N>>& elements,
                               const std::vector<int>& tags, const std::vector<double>& values,
                               const LevelSet& level_set) {
  return edges_of(elements, parallel_select(elements.size(), [&](std::size_t i) {
                    return straddles_zero(elements[i], values) &&
                           !is_left_whole(level_set, tags[i]);
                  }));
}

/// Those on no surface or line, that nothing holds.
std::vector<bool> free_vertices(const Mesh& mesh, const std::vector<int>& frozen_regions) {
  std::vector<bool> is_free(mesh.points.size(), true);
  const auto hold = [&](const auto& vertices) {
    for (const Index v : vertices) is_free[v] = false;
  };
  const std::vector<Tet> across = tet_neighbours(mesh);
  for (std::size_t t = 0; t < across.size(); ++t) {
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] == kNone || mesh.regions[across[t][k]] != mesh.regions[t])
        hold(face_of(mesh.tets[t], k));
    }
    if (std::ranges::count(frozen_regions, mesh.regions[t]) > 0) hold(mesh.tets[t]);
  }
  for (const Triangle& triangle : mesh.triangles) hold(triangle);
  for (const Edge& edge : mesh.edges) hold(edge);
  for (const Index t : mesh.required.tets) hold(mesh.tets[t]);
  hold(mesh.required.points);
  return is_free;
}

/// As in Mmg, an element that is on the level throughout counts as below it.
template <std::size_t N>
std::vector<bool> elements_below(const std::vector<std::array<Index, N>>& elements,
                                 const std::vector<double>& values) {
  std::vector<bool> is_below(elements.size());
  for (std::size_t i = 0; i < elements.size(); ++i) {
    is_below[i] = std::ranges::all_of(elements[i], [&](Index v) { return values[v] <= 0; });
  }
  return is_below;
}

/// Lists those of the faces or edges that have no tag yet, on the ranks that own them. Returns
/// whether any rank has found some.
template <std::size_t N>
bool list_new(const Halo& halo, std::vector<std::array<Index, N>> found, int tag,
              std::vector<std::array<Index, N>>& listed, std::vector<int>& tags) {
  const auto in_order = [](std::array<Index, N> element) {
    std::ranges::sort(element);
    return element;
  };
  std::vector<std::array<Index, N>> known(listed.size());
  std::ranges::transform(listed, known.begin(), in_order);
  std::ranges::sort(known);
  std::erase_if(found, [&](const auto& element) { return !halo.owns_cell(element); });
  for (const auto& element : found) {
    if (std::ranges::binary_search(known, in_order(element))) continue;
    listed.push_back(element);
    tags.push_back(tag);
  }
  return halo.team().any(!found.empty());
}

BySide volumes_of_sides(const Mesh& mesh, const std::vector<double>& values,
                        const LevelSet& level_set) {
  const auto volume_on = [&](bool is_below) {
    return sum_over_tets(mesh, [&](std::size_t t) {
      if (is_left_whole(level_set, mesh.regions[t])) return 0.0;
      const auto [a, b, c, d] = mesh.tets[t];
      const double share = share_below({values[a], values[b], values[c], values[d]});
      return (is_below ? share : 1 - share) * volume(corners(mesh, mesh.tets[t]));
    });
  };
  return {volume_on(false), volume_on(true)};
}

/// Returns whether there is a surface between the sides. Its normals point upwards. `uncut` are
/// the sides' volumes from before the cut.
bool part_regions(Mesh& mesh, const std::vector<double>& values, LevelSet& level_set,
                  const BySide& uncut, std::optional<SideVolumes>& sides) {
  const BySide cut = volumes_of_sides(mesh, values, level_set);
  std::vector<bool> is_below = elements_below(mesh.tets, values), is_whole(mesh.tets.size());
  for (std::size_t t = 0; t < is_whole.size(); ++t)
    is_whole[t] = is_left_whole(level_set, mesh.regions[t]);
  const std::vector<Tet> across = tet_neighbours(mesh);
  const std::vector<bool> was_below = is_below;
  remove_islands(mesh, across, level_set, is_whole, is_below);
  number_sides(mesh, is_below, level_set);
  // What the cut has taken may have been that of an island.
  sides.emplace(mesh, across, is_below, is_whole,
                team_of(mesh).any(is_below != was_below)
                    ? BySide{}
                    : BySide{uncut[0] - cut[0], uncut[1] - cut[1]},
                level_set.tag.value_or(0));
  const auto faces = parallel_collect<Triangle>(across.size(), [&](auto& found, std::size_t t) {
    for (int k = 0; k < 4 && is_below[t] && !is_whole[t]; ++k) {
      const Index other = across[t][k];
      if (other != kNone && !is_below[other] && !is_whole[other])
        found.push_back(face_of(mesh.tets[t], k));
    }
  });
  return list_new(vertex_halo(mesh), faces, level_set.tag.value_or(0), mesh.triangles,
                  mesh.triangle_tags);
}

bool part_surfaces(Mesh& mesh, const std::vector<double>& values, LevelSet& level_set) {
  const std::vector<bool> is_below = elements_below(mesh.triangles, values);
  const auto edges_on = [&](bool side) {
    return edges_of(mesh.triangles, parallel_select(is_below.size(), [&](std::size_t f) {
                      return is_below[f] == side &&
                             !is_left_whole(level_set, mesh.triangle_tags[f]);
                    }));
  };
  const std::vector<Edge> below = edges_on(true), above = edges_on(false);
  std::vector<Edge> between;
  std::set_intersection(below.begin(), below.end(), above.begin(), above.end(),
                        std::back_inserter(between));
  number_sides(mesh, is_below, level_set);
  return list_new(vertex_halo(mesh), between, level_set.tag.value_or(0), mesh.edges,
                  mesh.edge_tags);
}

/// What the options say of a number that has been parted goes to its parts.
void follow_parts(const LevelSet& level_set, const std::set<int>& in_use, RemeshOptions& options) {
  const auto parts_of = [&](int tag) {
    const auto sides = std::ranges::find(level_set.sides, tag, &LevelSides::region);
    const bool is_a_side = std::ranges::any_of(level_set.sides, [&](const LevelSides& own) {
      return own.below == tag || own.above == tag;
    });
    if (sides == level_set.sides.end() && !is_a_side) return std::set{tag};
    std::set parts =
        sides == level_set.sides.end() ? std::set{tag} : std::set{sides->below, sides->above};
    std::erase_if(parts, [&](int part) { return !in_use.contains(part); });
    return parts;
  };
  auto& frozen = level_set.surfaces_only ? options.frozen_surfaces : options.frozen_regions;
  for (const int tag : std::exchange(frozen, {})) {
    for (const int part : parts_of(tag)) frozen.push_back(part);
  }
  for (LocalLimits local : std::exchange(options.local, {})) {
    const bool is_parted = local.dimension == (level_set.surfaces_only ? 2 : 3);
    for (const int part : is_parted ? parts_of(local.tag) : std::set{local.tag}) {
      local.tag = part;
      options.local.push_back(local);
    }
  }
}

/// How many elements must stay as they are.
std::size_t held_count(const Mesh& mesh, const RemeshOptions& options) {
  const auto count = [&](const auto& cells, const std::vector<int>& tags,
                         const std::vector<Index>& required, const std::vector<int>& frozen) {
    const std::vector<std::uint8_t> is_required = marks_at(required, cells.size());
    return std::ranges::count_if(own_cells(mesh, cells), [&](Index c) {
      return is_required[c] || std::ranges::count(frozen, tags[c]) > 0;
    });
  };
  return team_of(mesh).sum(
      count(mesh.edges, mesh.edge_tags, mesh.required.edges, {}) +
      count(mesh.triangles, mesh.triangle_tags, mesh.required.triangles, options.frozen_surfaces) +
      count(mesh.tets, mesh.regions, mesh.required.tets, options.frozen_regions));
}

}  // namespace

LevelCut cut_at_level(Mesh& mesh, RemeshOptions& options) {
  if (!options.level_set) return {};
  LevelSet& level_set = *options.level_set;
  std::vector<double> values = heights_over_level(mesh, level_set);
  const auto [least, most] = range_on_ranks(mesh, values);
  drop_rounding(mesh, values);
  const BySide uncut = volumes_of_sides(mesh, values, level_set);
  const std::size_t held = held_count(mesh, options);
  ZeroCut cut{level_set.surfaces_only
                  ? edges_to_cut(mesh.triangles, mesh.triangle_tags, values, level_set)
                  : edges_to_cut(mesh.tets, mesh.regions, values, level_set)};
  if (options.move && !level_set.surfaces_only)
    cut.movable = free_vertices(mesh, options.frozen_regions);
  cut_at_zero(mesh, values, cut);

  LevelCut made;
  if (held_count(mesh, options) > held) {
    made.warnings.emplace_back(
        "the level crosses frozen or required elements; they are cut, and their pieces then stay "
        "as they are");
  }
  if (!(level_set.surfaces_only ? part_surfaces(mesh, values, level_set)
                                : part_regions(mesh, values, level_set, uncut, made.sides))) {
    made.warnings.push_back(
        fmt::format("the level {:.6g} leaves no cut; the values range from {:.6g} to {:.6g}",
                    level_set.level, least + level_set.level, most + level_set.level));
  }
  // Only their owners have listed the new faces or edges.
  if (mesh.share) mesh = spread(team_of(mesh), own_part(mesh), mesh.share->planes.get()).mesh;
  const std::set<int> tags = present(mesh, mesh.triangle_tags);
  std::erase_if(options.local, [&](const LocalLimits& local) {
    return local.dimension == 2 && local.tag == level_set.tag && !tags.contains(local.tag);
  });
  follow_parts(level_set, level_set.surfaces_only ? tags : present(mesh, mesh.regions), options);
  return made;
}

}  // namespace anisotet
