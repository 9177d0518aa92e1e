#pragma once

#include <memory>
#include <optional>

#include "algebra/aggregation.hpp"
#include "algebra/dense.hpp"
#include "algebra/own_rows.hpp"
#include "algebra/smoother.hpp"

namespace anisotet {

/// The built-in preconditioner: aggregation multigrid with a K-cycle (Notay and Vassilevski,
/// "Recursive Krylov-based multigrid cycles", 2008). It is not linear, so it needs flexible
/// conjugate gradients. The matrix must outlive it.
class Multigrid {
 public:
  explicit Multigrid(const Laplacian& matrix);

  /// Sets x to an approximate solution of A x = b.
  void apply(std::span<const double> b, std::span<double> x);

 private:
  /// A better one: two steps of conjugate gradients with `apply`. Overwrites b.
  void apply_twice(std::span<double> b, std::span<double> x);
  void correct_on_coarse_level();

  const Laplacian& matrix_;
  std::optional<DenseSolver> dense_;        ///< For a small matrix, in place of all that follows.
  std::optional<GatheredMatrix> gathered_;  ///< For a small spread one, which `next_` then solves.
  std::optional<Smoother> smoother_;
  std::unique_ptr<Coarsening> coarse_;  ///< Null where coarsening has stalled.
  std::unique_ptr<Multigrid> next_;
  bool visits_twice_ = false;
  Rows members_;
  std::vector<double> smoothed_, residual_, coarse_b_, coarse_x_;
  std::vector<double> first_image_, second_, second_image_;
};

}  // namespace anisotet
