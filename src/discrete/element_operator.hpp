#pragma once

#include <span>
#include <vector>

#include "algebra/laplacian.hpp"

namespace anisotet {

/// The part of a system's matrix that is applied element by element. What it gives at nodes are
/// loads, and what it gives for the tetrahedra is zero in those of other ranks.
class ElementOperator {
 public:
  virtual ~ElementOperator() = default;

  /// Adds `factor` times the matrix times x to y, and `rate` times that of the storage.
  virtual void add_product(double factor, std::span<const double> x, std::span<double> y,
                           double rate) const = 0;
  virtual std::vector<double> diagonal(double rate) const = 0;
  /// All its entries, added to another matrix.
  virtual Laplacian assembled(double rate, Laplacian others) const = 0;
  /// The integral of grad x . D grad x over each tetrahedron.
  virtual std::vector<double> energies(std::span<const double> x) const = 0;
  /// That of the exchange times the square of x.
  virtual std::vector<double> uptakes(std::span<const double> x) const = 0;
};

}  // namespace anisotet
