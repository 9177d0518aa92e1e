#pragma once

#include "remesh/quality/distortion.hpp"
#include "remesh/quality/shape.hpp"

namespace anisotet::remeshing {

/// Sums a BallModel over tetrahedra that are given by their edges from the moving vertex.
template <class L>
class BallSums {
 public:
  /// `used` is one in the lanes that count, and zero in the others. Returns the distortions.
  L add(const VecOf<L>& a, const VecOf<L>& b, const VecOf<L>& c, const Judged<L>& by,
        const L& mean_density, const L& used, const Aim& aim) {
    const Shape<L> shape(a, b, c, by);
    const VecOf<L> outward = cross(b - a, c - a);  // Minus the gradient of six_volume.
    const L six_volume = dot(cross(a, b), c), over_volume = 1 / six_volume,
            over_squares = 1 / shape.squares;
    L distortion;
    VecOf<L> gradient;
    if (aim.acute) {
      const AcuteDistortion measured(shape);
      distortion = measured.value();
      gradient = measured.gradient(over_volume * outward, by.factor);
    } else {
      distortion = shape.distortion();
      gradient = distortion * (over_volume * outward -
                               3 * over_squares * transposed_times(by.factor, shape.sum));
    }

    const auto steepness = NumberIn<L>(kSteepness), stiffness = NumberIn<L>(aim.acute ? 10.8 : 9);
    const L charged = over_hurdle(distortion, aim.hurdle), excess = charged - 1;
    const L rise = charged > distortion ? NumberIn<L>(kHurdleSlope) * used : used,
            slope = rise * (1 + 3 * steepness * excess * excess);
    shape_gradient_ = shape_gradient_ + slope * gradient;
    add_scaled(shape_hessian_, stiffness * slope * distortion * over_squares, metric_of(by.factor));
    add_outer(shape_hessian_, slope * distortion * over_volume * over_volume * NumberIn<L>(1.0 / 3),
              outward);
    add_outer(shape_hessian_, slope / distortion + rise * rise * 6 * steepness * excess, gradient);

    const L weight = used * mean_density;
    evenness_gradient_ = evenness_gradient_ - weight * six_volume * outward;
    add_outer(evenness_hessian_, weight, outward);
    volumes_ += used * six_volume;
    metric_volumes_ += weight * six_volume;
    return charged;
  }

  /// The edges were `per_length` times their true lengths.
  BallModel model(std::size_t tets, double per_length = 1) const {
    const auto total = [&](const VecOf<L>& g, const SymOf<L>& h, double zz, double scale) {
      const Lanes first = scale * per_length * sums(g.x, g.y, g.z, h.xx);
      const Lanes second = scale * per_length * per_length * sums(h.xy, h.xz, h.yy, h.yz);
      return Quadratic{{first[0], first[1], first[2]},
                       {per_length * first[3], second[0], second[1], second[2], second[3],
                        scale * per_length * per_length * zz}};
    };
    const Lanes rest = sums(shape_hessian_.zz, evenness_hessian_.zz, volumes_, metric_volumes_);
    return {total(shape_gradient_, shape_hessian_, rest[0], 1),
            total(evenness_gradient_, evenness_hessian_, rest[1],
                  2.0 * double(tets * tets) / (rest[2] * rest[3]))};
  }

 private:
  VecOf<L> shape_gradient_{}, evenness_gradient_{};
  SymOf<L> shape_hessian_{}, evenness_hessian_{};
  L volumes_{}, metric_volumes_{};
};

}  // namespace anisotet::remeshing
