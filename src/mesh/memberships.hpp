#pragma once

#include <array>
#include <map>
#include <vector>

#include "anisotet/mesh.hpp"

namespace anisotet {

/// The numbers of the groups that an element is in, in ascending order.
using Membership = std::vector<int>;

/// An element has one tag, so each membership that occurs gets one: the number of one of its
/// groups where that is free, and else a new one. Fills in the tags of `tag_of`, and lists in
/// `groups` each group that overlaps another.
void tag_memberships(std::map<Membership, int>& tag_of, int dimension, std::vector<Group>& groups);

/// The groups that hold a tag; the tag itself if none does.
Membership membership_of(int tag, int dimension, const std::vector<Group>& groups);

/// For each element, the position of the first that has the same vertices. Where those differ in
/// their tags, the first gets a tag that is in all their groups. For N from 2 to 4.
template <std::size_t N>
std::vector<Index> merge_tags_of_repeats(const std::vector<std::array<Index, N>>& elements,
                                         std::vector<int>& tags, std::vector<Group>& groups);

/// Takes out of the groups the tags that no element has, and drops the groups that end up empty.
void prune_groups(Mesh& mesh);

}  // namespace anisotet
