#include "core/connected_parts.hpp"

#include <set>

namespace anisotet {
namespace {

/// At the root of each set, the lowest number that any rank has in that part.
std::vector<Global> lowest_numbers(DisjointSets& sets, std::size_t count, const Halo& halo) {
  std::vector<Global> lowest = halo.numbers(count);
  const auto pass_to_root = [&](Index i) {
    Global& at_root = lowest[sets.find(i)];
    return std::exchange(at_root, std::min(at_root, lowest[i])) > lowest[i];
  };
  for (Index i = 0; i < Index(count); ++i) pass_to_root(i);
  for (bool changed = true; halo.team().any(std::exchange(changed, false));) {
    for (const auto items : {halo.lent(), halo.ghosts()}) {
      for (const Index i : items) lowest[i] = lowest[sets.find(i)];
    }
    const std::vector<Global> before = lowest;
    halo.combine(lowest, [](Global& own, Global other) { own = std::min(own, other); });
    changed = lowest != before;
    for (const auto items : {halo.lent(), halo.ghosts()})
      std::ranges::for_each(items, pass_to_root);
  }
  return lowest;
}

}  // namespace

ConnectedParts number_parts(DisjointSets sets, std::size_t count, const Halo& halo) {
  const std::vector<Global> lowest = lowest_numbers(sets, count, halo);
  std::set<Global> own;
  for (Index i = 0; i < Index(count); ++i) {
    if (sets.find(i) == i) own.insert(lowest[i]);
  }
  own = halo.team().joined(std::move(own));
  const std::vector<Global> all(own.begin(), own.end());
  ConnectedParts parts{std::vector<Index>(count), all.size()};
  for (Index i = 0; i < Index(count); ++i)
    parts.of[i] = Index(std::ranges::lower_bound(all, lowest[sets.find(i)]) - all.begin());
  return parts;
}

}  // namespace anisotet
