#include "algebra/aggregation.hpp"

#include <cmath>

namespace anisotet {
namespace {

/// A partner's weight is at least this share of the row's largest.
constexpr double kStrongShare = 0.25;
/// Bounds the condition number that one pair can cause. It keeps two good conductors apart where
/// only a poor one joins them.
constexpr double kWorstPair = 50;
/// A row whose leak outweighs its weights by this share of its diagonal needs no coarse level.
constexpr double kDominantShare = 0.6;

/// Groups, mostly of two rows. A mass is the diagonal that the smoother sees, summed over all that
/// a row or a group stands for.
struct Pairs {
  Grouping grouping;
  std::vector<double> mass;
};

struct Partners {
  Index strongest = kNone, strongest_free = kNone;
  bool dominant = false;
};

Partners partners_of(std::size_t i, const Laplacian& matrix, std::span<const double> mass,
                     const Pairs& pairs) {
  Partners found;
  double largest = 0, best = 0, best_free = 0, absolute_sum = 0;
  matrix.for_row(i, [&](Index j, double w) {
    absolute_sum += std::abs(w);
    largest = std::max(largest, w);
    if (w <= best_free || !matrix.halo.owns(j)) return;
    const Index group = pairs.grouping.group[j];
    if (kWorstPair * w < std::min(mass[i], group == kNone ? mass[j] : pairs.mass[group])) return;
    if (w > best) {
      best = w;
      found.strongest = j;
    }
    if (group == kNone) {
      best_free = w;
      found.strongest_free = j;
    }
  });
  if (best < kStrongShare * largest) found.strongest = kNone;
  if (best_free < kStrongShare * largest) found.strongest_free = kNone;
  found.dominant = matrix.leak[i] - absolute_sum >= kDominantShare * mass[i];
  return found;
}

/// No group reaches across ranks. A ghost is in a ghost of its owner's group.
void add_ghost_groups(const Halo& halo, Pairs& pairs) {
  Grouping& grouping = pairs.grouping;
  halo.refresh(grouping.group);
  std::map<std::pair<int, Index>, Index> ghosts;
  for (const Index i : halo.ghosts()) {
    Index& group = grouping.group[i];
    if (group != kNone)
      group =
          ghosts.try_emplace({halo.owner(i), group}, grouping.count + ghosts.size()).first->second;
  }
  pairs.mass.resize(grouping.count += ghosts.size());
  grouping.halo = halo.of_groups(grouping.group, grouping.count);
}

Pairs pair_rows(const Laplacian& matrix, std::span<const double> mass) {
  Pairs pairs{{std::vector<Index>(matrix.size(), kNone)}, {}};
  std::vector<Index>& group = pairs.grouping.group;
  const auto put = [&](std::size_t row, std::size_t into) {
    group[row] = static_cast<Index>(into);
    pairs.mass[into] += mass[row];
  };
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (group[i] != kNone || !matrix.halo.owns(i)) continue;
    const Partners partners = partners_of(i, matrix, mass, pairs);
    if (partners.dominant) continue;
    if (partners.strongest_free == kNone && partners.strongest != kNone) {
      put(i, group[partners.strongest]);
      continue;
    }
    pairs.mass.push_back(0);
    put(i, pairs.grouping.count++);
    if (partners.strongest_free != kNone) put(partners.strongest_free, group[i]);
  }
  add_ghost_groups(matrix.halo, pairs);
  return pairs;
}

}  // namespace

Coarsening coarsen(const Laplacian& matrix) {
  Pairs first = pair_rows(matrix, diagonal_of(matrix));
  const Laplacian between = contract(matrix, first.grouping);
  const Grouping second = pair_rows(between, first.mass).grouping;
  for (Index& group : first.grouping.group) {
    if (group != kNone) group = second.group[group];
  }
  first.grouping.count = second.count;
  first.grouping.halo = second.halo;
  return {std::move(first.grouping), contract(between, second)};
}

}  // namespace anisotet
