#include "remeshing/level_numbers.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "mesh/memberships.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// As in Mmg.
constexpr int kUsualBelow = 3, kUsualAbove = 2, kUsualLevelTag = 10;

std::set<int> numbers_in_use(const Mesh& mesh, const std::vector<int>& tags, int dimension) {
  std::set<int> used = present(mesh, tags);
  for (const Group& group : mesh.groups) {
    if (group.dimension == dimension) used.insert(group.number);
  }
  return used;
}

int take_unused(std::set<int>& used, int first_choice) {
  int number = first_choice;
  while (!used.insert(number).second) ++number;
  return number;
}

void complete_sides(std::map<int, CountsBySide> has_side, std::set<int> used,
                    std::vector<LevelSides>& sides) {
  if (has_side.size() == 1 && sides.empty()) {
    sides.push_back({has_side.begin()->first, kUsualBelow, kUsualAbove});
    return;
  }
  for (const LevelSides& given : sides) {
    used.insert({given.below, given.above});
    has_side.erase(given.region);
  }
  for (const auto& [tag, has] : has_side) {
    sides.push_back({tag, has[0] > 0 && has[1] > 0 ? take_unused(used, kUsualBelow) : tag, tag});
  }
}

/// A group that is just one tag goes on as one for each side. Any other takes in both.
void divide_groups(std::vector<Group>& groups, int dimension,
                   const std::map<int, LevelSides>& sides) {
  std::vector<Group> divided, parts;
  for (Group group : groups) {
    if (group.dimension != dimension) {
      divided.push_back(std::move(group));
      continue;
    }
    const bool is_plain = group.tags == std::vector{group.number};
    std::set<int> tags;
    for (const int tag : group.tags) {
      const auto found = sides.find(tag);
      const LevelSides own = found == sides.end() ? LevelSides{tag, tag, tag} : found->second;
      for (const int part : {own.below, own.above}) {
        if (part == tag || !is_plain) tags.insert(part);
        if (part == tag) continue;
        const char* side = part == own.below ? " below" : " above";
        parts.push_back(
            {dimension, part, is_plain && !group.name.empty() ? group.name + side : "", {part}});
      }
    }
    group.tags = {tags.begin(), tags.end()};
    if (!tags.empty()) divided.push_back(std::move(group));
  }
  for (Group& part : parts) {
    const auto is_same = [&](const Group& group) {
      return group.dimension == dimension && group.number == part.number;
    };
    if (std::ranges::none_of(divided, is_same)) divided.push_back(std::move(part));
  }
  groups = std::move(divided);
}

}  // namespace

std::map<int, CountsBySide> count_sides(const Mesh& mesh, const std::vector<int>& tags,
                                        const std::vector<bool>& is_below) {
  std::map<int, CountsBySide> counts;
  for (std::size_t i = 0; i < tags.size(); ++i) ++counts[tags[i]][is_below[i]];
  return team_of(mesh).sum(std::move(counts));
}

void number_sides(Mesh& mesh, const std::vector<bool>& is_below, LevelSet& level_set) {
  const int dimension = level_set.surfaces_only ? 2 : 3;
  std::vector<int>& tags = level_set.surfaces_only ? mesh.triangle_tags : mesh.regions;
  complete_sides(count_sides(mesh, tags, is_below), numbers_in_use(mesh, tags, dimension),
                 level_set.sides);
  std::map<int, LevelSides> sides;
  for (const LevelSides& own : level_set.sides) sides[own.region] = own;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    const LevelSides& own = sides.at(tags[i]);
    tags[i] = is_below[i] ? own.below : own.above;
  }
  divide_groups(mesh.groups, dimension, sides);
  prune_groups(mesh);
  if (level_set.tag) return;
  std::set<int> used = numbers_in_use(
      mesh, level_set.surfaces_only ? mesh.edge_tags : mesh.triangle_tags, dimension - 1);
  level_set.tag = take_unused(used, kUsualLevelTag);
}

}  // namespace anisotet
