#pragma once

#include "estimate/accuracy.hpp"
#include "estimate/richer_space.hpp"

namespace anisotet {

/// The mean ratio of the energy of the last change of order to that of the one before, weighted by
/// the last. It is small where the solution is smooth. `changes` are those on the tetrahedra.
double ratio_of_changes(const RicherSpace& space, std::span<const double> richer,
                        std::span<const double> changes);

/// The richer solution has an error too.
struct Safety {
  /// How many times its change the whole error of the solved system is taken to be.
  double factor = 1;
  std::optional<ErrorEstimate::Contact> contact{};
};

/// `energy` is that of the richer solution.
Safety safety_of(const System& solved, double ratio, std::span<const double> changes,
                 double energy);

}  // namespace anisotet
