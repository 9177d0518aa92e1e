#include "fem/linear/aggregation.hpp"

#include <cmath>

namespace anisotet {
namespace {

/// A partner's weight is at least this share of the row's largest.
constexpr double kStrongShare = 0.25;
/// Bounds the condition number that one pair can cause. It keeps two good conductors apart where
/// only a poor one joins them.
constexpr double kWorstPair = 50;
/// A row whose diagonal is this many times the rest of it needs no coarse level.
constexpr double kDominance = 5;

struct Partners {
  Index strongest = kNone, strongest_free = kNone;
  bool dominant = false;
};

/// `mass` is the diagonal that the smoother sees, summed over what a row stands for.
Partners partners_of(std::size_t i, const Laplacian& matrix, std::span<const double> mass,
                     std::span<const Index> group) {
  Partners found;
  double largest = 0, best = 0, best_free = 0, absolute_sum = 0, diagonal = matrix.leak[i];
  matrix.for_row(i, [&](Index j, double w) {
    absolute_sum += std::abs(w);
    diagonal += w;
    largest = std::max(largest, w);
    if (w <= best_free || kWorstPair * w < std::min(mass[i], mass[j])) return;
    if (w > best) {
      best = w;
      found.strongest = j;
    }
    if (group[j] == kNone) {
      best_free = w;
      found.strongest_free = j;
    }
  });
  if (best < kStrongShare * largest) found.strongest = kNone;
  if (best_free < kStrongShare * largest) found.strongest_free = kNone;
  found.dominant = std::min(diagonal, matrix.leak[i]) >= mass[i] * (1 - 1 / kDominance) &&
                   diagonal >= kDominance * absolute_sum;
  return found;
}

Grouping pair_rows(const Laplacian& matrix, std::span<const double> mass) {
  Grouping pairs{std::vector<Index>(matrix.size(), kNone)};
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (pairs.group[i] != kNone) continue;
    const Partners partners = partners_of(i, matrix, mass, pairs.group);
    if (partners.dominant) continue;
    if (partners.strongest_free == kNone && partners.strongest != kNone) {
      pairs.group[i] = pairs.group[partners.strongest];
      continue;
    }
    pairs.group[i] = static_cast<Index>(pairs.count++);
    if (partners.strongest_free != kNone) pairs.group[partners.strongest_free] = pairs.group[i];
  }
  return pairs;
}

}  // namespace

Coarsening coarsen(const Laplacian& matrix) {
  const std::vector<double> mass = diagonal_of(matrix);
  Grouping first = pair_rows(matrix, mass);
  const Laplacian between = contract(matrix, first);
  std::vector<double> pair_mass(first.count);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (first.group[i] != kNone) pair_mass[first.group[i]] += mass[i];
  }
  const Grouping second = pair_rows(between, pair_mass);
  for (Index& group : first.group) {
    if (group != kNone) group = second.group[group];
  }
  first.count = second.count;
  return {std::move(first), contract(between, second)};
}

}  // namespace anisotet
