#pragma once

#include <span>
#include <vector>

#include "discrete/equations.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// For a pointwise problem, whose content need not be linear in u.
std::vector<double> contents_of_parts(const Equations& equations, const ConnectedParts& parts,
                                      std::span<const double> u);

/// Gives each part of the nodes the content that it should have, by a change that is in proportion
/// to `doubts` as far as the bounds allow. A node whose doubt is negative stays as it is. Returns
/// whether they have allowed it.
bool correct_contents(const Equations& equations, const ConnectedParts& parts,
                      std::span<const double> wanted, std::span<const double> doubts,
                      const ValueBounds& bounds, std::vector<double>& u);

}  // namespace anisotet
