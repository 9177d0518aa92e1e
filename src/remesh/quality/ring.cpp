#include "remesh/quality/ring.hpp"

#include <cstring>

#include "remesh/quality/quick_lanes.hpp"

namespace anisotet::remeshing {
namespace {

constexpr auto kRingTriangles = [] {
  std::array<RingTriangles, kLargestRing + 1> all{};
  for (int size = 3; size <= kLargestRing; ++size) {
    RingTriangles& list = all[size];
    for (int span = 2; span < size; ++span) {
      for (int i = 0; i + span < size; ++i) {
        for (int k = i + 1; k < i + span; ++k, ++list.count) {
          list.i[list.count] = i;
          list.k[list.count] = k;
          list.j[list.count] = i + span;
        }
      }
    }
  }
  return all;
}();

QuickIndices lanes_from(const RingTriangles::Places& places, int first) {
  QuickIndices found;
  std::memcpy(&found, &places[first], sizeof found);
  return found;
}

QuickVec permuted_point(const QuickVec& p, const QuickIndices& from) {
  return {permuted(p.x, from), permuted(p.y, from), permuted(p.z, from)};
}

FactorOf<QuickLanes> permuted_factor(const FactorOf<QuickLanes>& f, const QuickIndices& from) {
  return {permuted(f.xx, from), permuted(f.xy, from), permuted(f.xz, from),
          permuted(f.yy, from), permuted(f.yz, from), permuted(f.zz, from)};
}

}  // namespace

const RingTriangles& triangles_of_ring(int size) { return kRingTriangles[size]; }

ANISOTET_VECTORISED bool measure_ring(const QuickNodes& quick, Index a, Index b, const Ring& ring,
                                      double longest, const Aim& aim, RingOptions& options) {
  const QuickNode &top = quick[quick.slot_of(a, ring.region)],
                  &bottom = quick[quick.slot_of(b, ring.region)];
  const Corners<1> around(quick, {first_eight({ring.v.data(), std::size_t(ring.size)})},
                          [&](std::size_t) { return ring.region; });
  const QuickVec& points = around.points[0];
  const FactorOf<QuickLanes>& factors = around.finest.factor;
  const QuickLanes& densities = around.finest.density;
  const QuickVec axis = judged_by(top).factor * (point_of(bottom) - point_of(top));
  // The product spreads a place that is not a number.
  if (any(~has_usual_size(dot(axis, axis) + 0 * points.x))) return false;

  const RingTriangles& triangles = kRingTriangles[ring.size];
  for (int first = 0; first < triangles.count; first += kQuickLanes) {
    const QuickIndices i = lanes_from(triangles.i, first), k = lanes_from(triangles.k, first),
                       j = lanes_from(triangles.j, first);
    const auto finer_of = [&](const QuickIndices& one, const QuickIndices& other) -> QuickIndices {
      return permuted(densities, other) > permuted(densities, one) ? other : one;
    };
    const QuickIndices finest = finer_of(finer_of(i, k), j);
    const Judged<QuickLanes> by{permuted_factor(factors, finest), permuted(densities, finest)};
    const QuickVec p = permuted_point(points, i), q = permuted_point(points, k),
                   r = permuted_point(points, j);
    const QuickVec apex = point_of(top), base = point_of(bottom);
    const QuickIndices marks = permuted(around.all_marks, i) & permuted(around.all_marks, k) &
                               permuted(around.all_marks, j);
    const QuickLanes with_a =
        penalty_where(marks & marks_of(top)) +
        certain_distortion(Shape(p - apex, q - apex, r - apex, finer(judged_by(top), by)), aim);
    const QuickLanes with_b =
        penalty_where(marks & marks_of(bottom)) +
        certain_distortion(Shape(r - base, q - base, p - base, finer(judged_by(bottom), by)), aim);
    const QuickLanes chord =
        length_of(r - p, permuted_factor(factors, i), permuted_factor(factors, j));
    const QuickLanes costs = (chord <= float(longest)) | (j - i == ring.size - 1)
                                 ? cost_of(with_a) + cost_of(with_b)
                                 : in_all_lanes(std::numeric_limits<float>::infinity());
    std::memcpy(&options.with_a[first], &with_a, sizeof with_a);
    std::memcpy(&options.with_b[first], &with_b, sizeof with_b);
    for (std::size_t lane = 0; lane < kQuickLanes; ++lane)
      options.costs[first + lane] = costs[lane];
  }
  return true;
}

}  // namespace anisotet::remeshing
