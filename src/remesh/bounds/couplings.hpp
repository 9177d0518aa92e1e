#pragma once

#include <vector>

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// One neighbour's weight in a vertex's mean. A negative one is a positive coupling.
struct Weight {
  Index vertex;
  double weight;
};
using Row = std::vector<Weight>;

/// The weights of the Laplacian in MeanBounds, on a part as it changes.
class Couplings {
 public:
  Couplings(const Part& part, const MeanBounds& bounds);

  bool is_fixed(Index v) const;
  void find_row(Index v, Row& row);

 private:
  /// An element's weights by edge, kept since the tensor may be slow to evaluate.
  struct Cached {
    std::array<Vec3, 4> points;
    std::array<double, 6> weights;
  };
  const std::array<double, 6>& weights_of(Index tet);

  const Part& part_;
  const MeanBounds& bounds_;
  std::vector<bool> fixed_patch_, fixed_curve_;
  std::vector<double> patch_conductance_;
  std::vector<Cached> cache_;
};

}  // namespace anisotet::remeshing
