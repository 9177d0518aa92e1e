#pragma once

#include <map>

#include "space/mesh_function.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {

/// u must have the drains' values after its own coefficients.
inline double value_of_drain(const Problem& problem, const MeshFunction& u, int tag) {
  return u.coefficient(u.space().size(u.mesh()) +
                       std::distance(problem.drains.begin(), problem.drains.find(tag)));
}

/// Inside a tube u is flatter than around the well that the tube stands for. This gives back the
/// rest of the drawdown. The arguments must outlive it.
class TubeValues {
 public:
  TubeValues(const Problem& problem, const MeshFunction& u);

  bool reaches(std::size_t tet) const { return drained_.contains(Index(tet)); }
  /// From u at a place in a tetrahedron.
  double around_well(std::size_t tet, const Vec3& place, double value) const;

 private:
  const Problem& problem_;
  const MeshFunction& u_;
  std::multimap<Index, DrainedElement> drained_;
};

}  // namespace anisotet
