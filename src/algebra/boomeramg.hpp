#pragma once

#include <memory>

#include "algebra/laplacian.hpp"

namespace anisotet {

/// One V-cycle of hypre's BoomerAMG. MPI starts when the first one is made.
class BoomerAmg {
 public:
  virtual ~BoomerAmg() = default;
  /// Sets x to an approximate solution of A x = b.
  virtual void apply(std::span<const double> b, std::span<double> x) = 0;
};

/// A program that has started MPI and links hypre itself makes all cycles, spread ones too.
using BoomerAmgMaker = std::unique_ptr<BoomerAmg> (*)(const Laplacian&);
void use_linked_hypre(BoomerAmgMaker maker);

/// Null if the build has no hypre, or if it cannot run here.
std::unique_ptr<BoomerAmg> make_boomeramg(const Laplacian& matrix);

}  // namespace anisotet
