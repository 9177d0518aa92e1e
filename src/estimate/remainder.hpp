#pragma once

#include "estimate/richer_space.hpp"

namespace anisotet {

/// The richer solution has an error too. This is how many times its change the whole error is taken
/// to be. `changes` are the energies of that change on the tetrahedra.
double safety_factor(const RicherSpace& space, std::span<const double> richer,
                     std::span<const double> changes);

}  // namespace anisotet
