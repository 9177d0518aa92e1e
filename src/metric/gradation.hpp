#pragma once

#include <span>
#include <vector>

#include "mesh/adjacency.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet {

/// Refines a metric until no size grows by more than ln(ratio) for each unit of distance, so that
/// the sizes of neighbouring elements differ by about `ratio` at most, across interfaces too.
/// After F. Alauzet, "Size gradation control of anisotropic meshes", 2010.
class Gradation {
 public:
  /// With `keep_shape` the tensors are only rescaled.
  Gradation(const SidedMesh& sides, double ratio, bool keep_shape);

  void apply(std::vector<Sym3>& metric) const;

 private:
  /// The tensor of v, refined for the sake of those of its neighbours that `changed`.
  Sym3 graded(Index v, std::span<const Sym3> metric, const std::vector<bool>& changed) const;
  std::span<const Edge> twins_of(Index v) const;

  const Mesh& mesh_;
  Rows neighbours_;
  std::vector<Edge> twins_;
  double ratio_;
  bool keep_shape_;
};

}  // namespace anisotet
