#pragma once

#include <cstddef>

#include "core/vec3.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// How many elements each round asks for, and when the rounds end. They climb through coarser
/// drafts to the full count. Any that are left over run at that count while the metric settles.
class RoundPlan {
 public:
  /// `climb` of the `most_rounds` lead to `elements`, from a mesh that has `start`.
  RoundPlan(std::size_t start, std::size_t elements, int climb, int most_rounds);

  bool is_over() const { return round_ >= most_rounds_; }
  /// Moves to the next round, given how far the new metric is from the one that made the mesh.
  /// False if another round would improve nothing.
  bool advance(double metric_change);

  int round() const { return round_; }
  std::size_t elements() const;
  bool is_draft() const { return steps_left_ > 0; }

 private:
  double fewest_, elements_;
  int steps_left_, most_rounds_, round_ = 0;
  double last_change_ = kInfinity;
};

/// The root mean square of the logarithm of the ratio between two metrics' sizes, a constant factor
/// aside. It is over the vertices, each once for every region that it touches. Infinite if `before`
/// is empty.
double metric_change(const Mesh& mesh, const MetricField& before, const MetricField& after);

}  // namespace anisotet
