#pragma once

#include <mutex>

#include "discrete/solve.hpp"
#include "mesh/locator.hpp"

namespace anisotet {

/// A solution at any points, at its full order. Safe to use from many threads.
class Evaluator {
 public:
  Evaluator(Mesh mesh, Problem problem, Solution solution)
      : mesh_(std::move(mesh)), problem_(std::move(problem)), solution_(std::move(solution)) {}

  /// NaN outside the domain.
  std::vector<double> values(std::span<const Vec3> points) const;
  std::vector<Vec3> fluxes(std::span<const Vec3> points) const;

 private:
  /// Calls visit(i, location) for those of the points that lie in the domain.
  void locate(std::span<const Vec3> points,
              const std::function<void(std::size_t, const Location&)>& visit) const;

  Mesh mesh_;
  Problem problem_;
  Solution solution_;

  mutable std::once_flag is_made_;
  mutable std::unique_ptr<Locator> locator_;
};

}  // namespace anisotet
