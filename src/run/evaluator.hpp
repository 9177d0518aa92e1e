#pragma once

#include <mutex>

#include "discrete/solve.hpp"
#include "mesh/locator.hpp"
#include "run/cell_gradient.hpp"

namespace anisotet {

/// A solution at any points, at its full order. Safe to use from many threads.
class Evaluator {
 public:
  Evaluator(Mesh mesh, const Case& input, Solution solution)
      : mesh_(std::move(mesh)),
        problem_(input.problem),
        solution_(std::move(solution)),
        gradient_(input) {}

  /// NaN outside the domain.
  std::vector<double> values(std::span<const Vec3> points) const;
  std::vector<Vec3> fluxes(std::span<const Vec3> points) const;
  Field gradient(std::string_view result, std::string_view coefficient,
                 std::span<const double> weights) const {
    return gradient_.of(mesh_, problem_, solution_, result, coefficient, weights);
  }

 private:
  /// Calls visit(i, location) for those of the points that lie in the domain.
  void locate(std::span<const Vec3> points,
              const std::function<void(std::size_t, const Location&)>& visit) const;

  Mesh mesh_;
  Problem problem_;
  Solution solution_;
  CellGradient gradient_;

  mutable std::once_flag is_made_;
  mutable std::unique_ptr<Locator> locator_;
};

}  // namespace anisotet
