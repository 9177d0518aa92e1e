#include "core/halo.hpp"

namespace anisotet {

void Halo::collect(std::span<double> loads) const {
  tell_owners(loads, [&](Index i, double load) { loads[i] += load; });
  for (const Index ghost : ghosts()) loads[ghost] = 0;
}

std::vector<Global> Halo::numbers(std::size_t count) const {
  std::vector<Global> numbers(count);
  Global next = team().before(own_count(count));
  for (std::size_t i = 0; i < count; ++i) {
    if (owns(i)) numbers[i] = next++;
  }
  refresh(numbers);
  return numbers;
}

Halo Halo::of_groups(std::span<const Index> group, std::size_t count) const {
  if (!state_) return {};
  std::vector<Index> at_owner(group.begin(), group.end()), keys(count);
  refresh(at_owner);
  std::vector<int> owners(count, team().size());
  for (std::size_t i = 0; i < group.size(); ++i) {
    if (group[i] < 0 || owners[group[i]] <= owner(i)) continue;
    owners[group[i]] = owner(i);
    keys[group[i]] = at_owner[i];
  }
  return {team(), std::move(owners), [&](Index g) { return keys[g]; }, std::identity()};
}

}  // namespace anisotet
