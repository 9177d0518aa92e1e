#pragma once

#include <vector>

#include "algebra/conjugate_gradients.hpp"
#include "algebra/laplacian.hpp"

namespace anisotet {

/// A smoother that needs only the matrix's diagonal and its products: Jacobi's method with the
/// polynomials of Chebyshev's fourth kind (Lottes, 2023). It has the calls of Smoother.
class ChebyshevSmoother {
 public:
  /// `product` stands for the matrix, which must outlive it.
  ChebyshevSmoother(const Laplacian& matrix, LinearOperator product);

  /// From x = 0.
  void forward(std::span<const double> b, std::span<double> x, std::span<double> residual);
  void backward(std::span<const double> b, std::span<const double> start, std::span<double> x);

 private:
  double largest_eigenvalue();
  /// Leaves the residual as it was before the last step.
  void smooth(std::span<double> x, std::span<double> residual);
  void take_off(std::span<const double> x, std::span<double> residual);

  const Halo& halo_;
  LinearOperator product_;
  std::vector<double> scales_;  ///< The inverse of the diagonal times that eigenvalue.
  std::vector<double> step_, image_, residual_;
};

}  // namespace anisotet
