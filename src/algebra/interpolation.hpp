#pragma once

#include <optional>

#include "algebra/conjugate_gradients.hpp"
#include "algebra/laplacian.hpp"

namespace anisotet {

/// From coarse unknowns to fine ones, each of which is the mean of a fixed number of parents.
/// A parent that is kNone counts as zero.
class Interpolation {
 public:
  Interpolation(std::vector<Index> parents, int parents_each, std::size_t coarse_count,
                Halo coarse_halo);

  std::size_t coarse_count() const { return children_.size(); }
  std::span<const Index> parents_of(std::size_t fine) const {
    return {&parents_[fine * parents_each_], parents_each_};
  }

  void add_to_fine(std::span<const double> coarse, std::span<double> fine) const;
  /// The transpose, for residuals.
  void to_coarse(std::span<const double> fine, std::span<double> coarse) const;
  /// The matrix that has the same energy for the coarse unknowns.
  Laplacian coarse_matrix(const Laplacian& fine) const;

  /// For some of the fine unknowns, where the first fine ones are the coarse ones themselves.
  Interpolation part(const Grouping& kept) const;

 private:
  std::vector<Index> parents_;
  std::size_t parents_each_;
  Rows children_;
  Halo coarse_halo_;
};

/// A matrix that is not symmetric, and may change from one solve to the next.
struct Unsymmetric {
  std::function<void(std::span<const double> x, std::span<double> y, bool transposed)> multiply;
  std::function<Laplacian()> assemble;
  std::vector<double> inverse_diagonal{};  ///< Of its symmetric part. It weighs the residuals.
};

/// A matrix, and for elements other than linear ones the way to its unknowns from theirs.
struct LinearSystem {
  Laplacian matrix;
  std::optional<Interpolation> from_linear;
  /// If a good order is known for a factorisation: for each row, a number by which it is
  /// eliminated.
  std::vector<Index> turns{};
  bool may_factorise = false;  ///< At once, since it is small and will be solved often.
  /// If there is a quicker way to multiply by the matrix: makes that. It may differ by the rounding
  /// of single precision.
  std::function<LinearOperator()> make_product{};
  /// The true matrix, if `matrix` is only its symmetric part, or that of an earlier one.
  std::optional<Unsymmetric> unsymmetric{};
};

}  // namespace anisotet
