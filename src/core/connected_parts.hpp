#pragma once

#include "core/disjoint_sets.hpp"
#include "core/halo.hpp"

namespace anisotet {

/// The connected parts of something, with the same numbers on all ranks.
struct ConnectedParts {
  std::vector<Index> of;  ///< For each item.
  std::size_t count = 0;

  /// For each part, the sum of term(item) over the items of all ranks.
  template <class Term>
  std::vector<double> sums(const Halo& halo, const Term& term) const {
    std::vector<double> totals(count);
    for (std::size_t i = 0; i < of.size(); ++i) totals[of[i]] += halo.owns(i) ? term(i) : 0;
    return halo.team().sum(std::move(totals));
  }
};

/// From what each rank has joined of its `count` items.
ConnectedParts number_parts(DisjointSets sets, std::size_t count, const Halo& halo);

}  // namespace anisotet
