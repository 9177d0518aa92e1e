#pragma once

#include <vector>

#include "model/problem.hpp"

namespace anisotet {

/// Where two good conductors touch along a line between poor ones, u behaves as r to a power that
/// goes to zero with the contrast (Kellogg, 1974). No order of elements then gains much on the
/// last.

/// For each vertex on such a line, about that power, and one for all others. Empty if there is
/// none.
std::vector<double> powers_at_contacts(const Mesh& mesh, const Problem& problem);

}  // namespace anisotet
