#include "mesh/memberships.hpp"

#include <algorithm>
#include <set>
#include <utility>
#include "mesh/share.hpp"

namespace anisotet {
namespace {

void choose_tags(std::map<Membership, int>& tag_of) {
  std::map<int, int> uses;
  std::set<int> taken;
  for (auto& [membership, tag] : tag_of) {
    for (const int number : membership) ++uses[number];
    if (membership.size() == 1) taken.insert(tag = membership[0]);
  }
  constexpr int kHighNumber = 1'000'000'000;
  int fresh = uses.empty() ? 0 : std::clamp(uses.rbegin()->first, 0, kHighNumber);
  for (auto& [membership, tag] : tag_of) {
    if (membership.size() == 1) continue;
    // The narrowest group says the most about the element.
    tag = *std::ranges::min_element(membership, {}, [&](int number) {
      return std::pair{taken.contains(number), uses[number]};
    });
    if (taken.contains(tag)) {
      while (uses.contains(fresh) || taken.contains(fresh)) ++fresh;
      tag = fresh;
    }
    taken.insert(tag);
  }
}

/// Gives each element that others repeat a tag for the groups of them all.
void unite_memberships(const std::vector<Index>& first, int dimension, std::vector<int>& tags,
                       std::vector<Group>& groups) {
  std::map<int, Membership> of_tag;
  std::vector<Membership> of_element(tags.size());
  for (std::size_t i = 0; i < tags.size(); ++i) {
    Membership& own = of_tag[tags[i]];
    if (own.empty()) own = membership_of(tags[i], dimension, groups);
    Membership& all = of_element[first[i]];
    all.insert(all.end(), own.begin(), own.end());
    std::sort(all.begin(), all.end());
    all.erase(std::unique(all.begin(), all.end()), all.end());
    if (all.size() > 1) std::erase(all, 0);  // Zero stands for no group.
  }
  std::map<Membership, int> tag_of;
  for (const Index i : first) tag_of.try_emplace(of_element[i]);
  tag_memberships(tag_of, dimension, groups);
  for (std::size_t i = 0; i < tags.size(); ++i) tags[i] = tag_of[of_element[first[i]]];
}

}  // namespace

void tag_memberships(std::map<Membership, int>& tag_of, int dimension, std::vector<Group>& groups) {
  choose_tags(tag_of);
  std::map<int, std::vector<int>> tags_in;
  std::set<int> to_list;
  for (const auto& [membership, tag] : tag_of) {
    for (const int number : membership) tags_in[number].push_back(tag);
    if (membership.size() > 1) to_list.insert(membership.begin(), membership.end());
  }
  for (auto& [number, tags] : tags_in) std::sort(tags.begin(), tags.end());
  for (Group& group : groups) {
    if (group.dimension != dimension) continue;
    group.tags = tags_in[group.number];
    to_list.erase(group.number);
  }
  for (const int number : to_list) groups.push_back({dimension, number, "", tags_in[number]});
}

Membership membership_of(int tag, int dimension, const std::vector<Group>& groups) {
  std::set<int> numbers;
  for (const Group& group : groups) {
    if (group.dimension == dimension && std::ranges::count(group.tags, tag) > 0) {
      numbers.insert(group.number);
    }
  }
  return numbers.empty() ? Membership{tag} : Membership(numbers.begin(), numbers.end());
}

template <std::size_t N>
std::vector<Index> merge_tags_of_repeats(const std::vector<std::array<Index, N>>& elements,
                                         std::vector<int>& tags, std::vector<Group>& groups) {
  std::vector<std::array<Index, 5>> keys(elements.size());  // Sorted vertices, then the position.
  for (Index i = 0; i < std::ssize(elements); ++i) {
    std::partial_sort_copy(elements[i].begin(), elements[i].end(), &keys[i][0], &keys[i][N]);
    keys[i][4] = i;
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Index> first(elements.size());
  bool tags_differ = false;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const Index i = keys[k][4];
    const bool repeat = k > 0 && std::equal(&keys[k][0], &keys[k][N], &keys[k - 1][0]);
    first[i] = repeat ? first[keys[k - 1][4]] : i;
    tags_differ |= tags[i] != tags[first[i]];
  }
  if (tags_differ) unite_memberships(first, N - 1, tags, groups);
  return first;
}

template std::vector<Index> merge_tags_of_repeats(const std::vector<Edge>&, std::vector<int>&,
                                                  std::vector<Group>&);
template std::vector<Index> merge_tags_of_repeats(const std::vector<Triangle>&, std::vector<int>&,
                                                  std::vector<Group>&);
template std::vector<Index> merge_tags_of_repeats(const std::vector<Tet>&, std::vector<int>&,
                                                  std::vector<Group>&);

void prune_groups(Mesh& mesh) {
  if (mesh.groups.empty()) return;
  std::set<std::pair<int, int>> used;
  int dimension = 0;
  for (const auto* tags : {&mesh.edge_tags, &mesh.triangle_tags, &mesh.regions}) {
    ++dimension;
    for (const int tag : present(mesh, *tags)) used.insert({dimension, tag});
  }
  for (Group& group : mesh.groups) {
    std::erase_if(group.tags, [&](int tag) { return !used.contains({group.dimension, tag}); });
  }
  std::erase_if(mesh.groups, [](const Group& group) { return group.tags.empty(); });
}

}  // namespace anisotet
