#pragma once

#include <numbers>
#include <type_traits>

#include "remesh/quality/distortion.hpp"
#include "remesh/quality/lanes.hpp"

/// The formulas that both precisions share. A tetrahedron is given by its edges from one vertex.
namespace anisotet::remeshing {

template <class L>
using NumberIn = std::remove_cvref_t<decltype(L{}[0])>;

/// The sum over the six edges equals that over the three doubled bimedians.
template <class L>
L squared_edges(const SymOf<L>& m, const VecOf<L>& a, const VecOf<L>& b, const VecOf<L>& c) {
  return quadratic(m, a + b - c) + quadratic(m, a - b + c) + quadratic(m, b + c - a);
}

/// The distortion times six times the volume in the metric, from the sum of the squared edges.
template <class L>
L spread(const L& squares) {
  return NumberIn<L>(std::numbers::inv_sqrt3 / 12) * squares * root(squares);
}

/// What a BallModel needs of some tetrahedra, as the common vertex moves.
template <class L>
struct BallTerms {
  BallTerms(const VecOf<L>& a, const VecOf<L>& b, const VecOf<L>& c, const SymOf<L>& metric,
            const L& density)
      : outward(cross(b - a, c - a)), six_volume(dot(outward, a)), over_volume(1 / six_volume) {
    const L squares = squared_edges(metric, a, b, c);
    over_squares = 1 / squares;
    distortion = spread(squares) * over_volume / density;
    gradient = distortion * (over_volume * outward - 3 * over_squares * (metric * (a + b + c)));
  }

  VecOf<L> outward;  ///< Minus the gradient of six_volume.
  L six_volume, over_volume, over_squares, distortion;
  VecOf<L> gradient;  ///< Of the distortion.
};

template <class L>
class BallSums {
 public:
  /// `used` is one in the lanes that count, and zero in the others.
  void add(const BallTerms<L>& t, const SymOf<L>& metric, const L& mean_density, const L& used,
           NumberIn<L> stiffness) {
    const auto steepness = NumberIn<L>(kSteepness);
    const L excess = t.distortion - 1, slope = used * (1 + 3 * steepness * excess * excess);
    shape_gradient_ = shape_gradient_ + slope * t.gradient;
    add_scaled(shape_hessian_, 9 * slope * t.distortion * stiffness * t.over_squares, metric);
    add_outer(shape_hessian_,
              slope * t.distortion * t.over_volume * t.over_volume * NumberIn<L>(1.0 / 3),
              t.outward);
    add_outer(shape_hessian_, slope / t.distortion + used * 6 * steepness * excess, t.gradient);

    const L weight = used * mean_density;
    evenness_gradient_ = evenness_gradient_ - weight * t.six_volume * t.outward;
    add_outer(evenness_hessian_, weight, t.outward);
    volumes_ += used * t.six_volume;
    metric_volumes_ += weight * t.six_volume;
  }

  BallModel model(std::size_t tets) const {
    const double scale = 2.0 * double(tets * tets) / (sum(volumes_) * sum(metric_volumes_));
    return {{sum(shape_gradient_), sum(shape_hessian_)},
            {scale * sum(evenness_gradient_), scale * sum(evenness_hessian_)}};
  }

 private:
  VecOf<L> shape_gradient_, evenness_gradient_;
  SymOf<L> shape_hessian_, evenness_hessian_;
  L volumes_{}, metric_volumes_{};
};

}  // namespace anisotet::remeshing
