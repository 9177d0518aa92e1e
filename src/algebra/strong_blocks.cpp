#include "algebra/strong_blocks.hpp"

#include <algorithm>
#include <cmath>

#include "core/disjoint_sets.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// A strong coupling is at least this share of the geometric mean of its two diagonal entries.
constexpr double kStrongCoupling = 0.05;
constexpr Index kLargestBlock = 300;

/// The strongest couplings join their blocks first.
std::vector<Index> strong_groups(const Laplacian& matrix) {
  const std::vector<double> diagonal = diagonal_of(matrix);
  using Coupling = std::tuple<float, Index, Index>;
  auto couplings = parallel_collect<Coupling>(matrix.size(), [&](auto& found, std::size_t i) {
    matrix.for_row(i, [&](Index j, double weight) {
      const double strength = std::abs(weight) / std::sqrt(diagonal[i]) / std::sqrt(diagonal[j]);
      if (j > Index(i) && strength > kStrongCoupling)
        found.emplace_back(float(-strength), Index(i), j);
    });
  });
  std::ranges::sort(couplings);
  DisjointSets sets(matrix.size());
  std::vector<Index> sizes(matrix.size(), 1), groups(matrix.size());
  for (const auto& [strength, i, j] : couplings) {
    const Index a = sets.find(i), b = sets.find(j);
    if (a == b || sizes[a] + sizes[b] > kLargestBlock) continue;
    sets.join(a, b);
    sizes[a] = sizes[b] = sizes[a] + sizes[b];
  }
  for (Index i = 0; i < std::ssize(groups); ++i) groups[i] = sets.find(i);
  return groups;
}

/// With the same diagonal, and no couplings between the groups.
Laplacian within_groups(const Laplacian& matrix) {
  const std::vector<Index> groups = strong_groups(matrix);
  return build_laplacian(matrix.size(), [&](std::size_t i, RowTerms& row) {
    double leak = matrix.leak[i];
    matrix.for_row(i, [&](Index j, double weight) {
      if (groups[j] == groups[i]) return row.add(j, weight);
      leak += weight;
    });
    return leak;
  });
}

SparseFactors factors_of_blocks(const Laplacian& blocks) {
  SparseFactors factors(std::make_shared<Elimination>(plan_elimination(blocks.graph, {})));
  factors.factorise(blocks);
  return factors;
}

}  // namespace

StrongBlocks::StrongBlocks(const Laplacian& matrix)
    : factors_(factors_of_blocks(within_groups(matrix))), solutions_(matrix.size()) {}

void StrongBlocks::add_solutions(std::span<const double> r, std::span<double> z) {
  factors_.solve(r, solutions_);
  parallel_for(z.size(), [&](std::size_t i) { z[i] += solutions_[i]; });
}

}  // namespace anisotet
