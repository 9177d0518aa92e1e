#pragma once

#include <numbers>

#include "mesh/elements.hpp"
#include "remesh/quality/distortion.hpp"
#include "remesh/quality/lanes.hpp"

/// The formulas of the distortion, which both precisions share.
namespace anisotet::remeshing {

/// A metric, and the density that an element's volume is weighed by.
template <class L>
struct Judged {
  FactorOf<L> factor;
  L density;
};

/// A tetrahedron by its edges from one vertex, where its metric is the identity.
template <class L>
struct Shape {
  Shape(const VecOf<L>& first, const VecOf<L>& second, const VecOf<L>& third, const Judged<L>& by)
      : a(by.factor * first),
        b(by.factor * second),
        c(by.factor * third),
        sum(a + b + c),
        six_volume(dot(cross(first, second), third) * by.density),
        squares(4 * (dot(a, a) + dot(b, b) + dot(c, c)) - dot(sum, sum)) {}

  /// The mean ratio to the power -3/2.
  L distortion() const {
    return NumberIn<L>(std::numbers::inv_sqrt3 / 12) * squares * root(squares) / six_volume;
  }

  VecOf<L> a, b, c, sum;
  L six_volume, squares;  ///< The second is summed over the six edges.
};

/// The part of the adjugate's change that is linear in each of two tensors. That of one tensor with
/// itself is twice its adjugate.
template <class L>
SymOf<L> mixed(const SymOf<L>& a, const SymOf<L>& b) {
  return {a.yy * b.zz + a.zz * b.yy - 2 * a.yz * b.yz,
          a.xz * b.yz + a.yz * b.xz - a.xy * b.zz - a.zz * b.xy,
          a.xy * b.yz + a.yz * b.xy - a.xz * b.yy - a.yy * b.xz,
          a.xx * b.zz + a.zz * b.xx - 2 * a.xz * b.xz,
          a.xy * b.xz + a.xz * b.xy - a.xx * b.yz - a.yz * b.xx,
          a.xx * b.yy + a.yy * b.xx - 2 * a.xy * b.xy};
}

/// The distortion of the acute aim, from the element's own stiffness matrix in the inverse metric.
/// Its first term is the matrix's Frobenius norm, a smooth stand-in for Q_ali. Its second is a
/// penalty on the couplings that are positive or nearly so.
template <class L>
class AcuteDistortion {
 public:
  explicit AcuteDistortion(const Shape<L>& t)
      : shape_(t), gram_{dot(t.a, t.a), dot(t.a, t.b), dot(t.a, t.c),
                         dot(t.b, t.b), dot(t.b, t.c), dot(t.c, t.c)} {
    const SymOf<L> n = mixed(gram_, gram_);  // Products of the normals opposite a, b and c.
    couplings_ = {
        -(n.xx + n.xy + n.xz), -(n.xy + n.yy + n.yz), -(n.xz + n.yz + n.zz), n.xy, n.xz, n.yz};
    const auto& c = couplings_;
    row_sums_ = {c[0] + c[1] + c[2], -n.xx, -n.yy, -n.zz};
    to_regular_ = -12 / (row_sums_[0] + row_sums_[1] + row_sums_[2] + row_sums_[3]);
    for (const L& row : row_sums_) squared_norm_ += row * row;
#pragma GCC unroll 6
    for (int e = 0; e < 6; ++e) {
      squared_norm_ += 2 * c[e] * c[e];
      // Scaled so, a coupling is -1 in a regular element and 0 at a right angle.
      const L over = to_regular_ * c[e] + kMargin;
      excess_[e] = over > 0 ? over : L{};
      penalty_ += kWeight * excess_[e] * excess_[e];
    }
    const L eighth_root = root(root(root(squared_norm_ * (1 / kRegularSquaredNorm))));
    alignment_ =
        eighth_root * eighth_root * eighth_root / (std::numbers::sqrt2_v<Number> * t.six_volume);
  }

  L value() const { return alignment_ + penalty_; }

  /// Against the place of the first vertex, given the gradient of minus the volume's logarithm.
  VecOf<L> gradient(const VecOf<L>& flattening, const FactorOf<L>& factor) const {
    L through_scale{};
    for (int e = 0; e < 6; ++e) through_scale += excess_[e] * couplings_[e];
    through_scale *= to_regular_ * (Number{1} / 6);
    const L by_norm = 0.375F * alignment_ / squared_norm_;
    std::array<L, 6> w;
#pragma GCC unroll 6
    for (int e = 0; e < 6; ++e) {
      w[e] = 2 * kWeight * to_regular_ * (excess_[e] + through_scale) +
             2 * by_norm *
                 (2 * couplings_[e] + row_sums_[kTetEdges[e][0]] + row_sums_[kTetEdges[e][1]]);
    }
    const SymOf<L> by_normals{-w[0], (w[3] - w[0] - w[1]) / 2, (w[4] - w[0] - w[2]) / 2,
                              -w[1], (w[5] - w[1] - w[2]) / 2, -w[2]};
    const SymOf<L> g = mixed(by_normals, gram_);
    return alignment_ * flattening -
           transposed_times(factor, 4 * (g.xx + g.xy + g.xz) * shape_.a +
                                        4 * (g.xy + g.yy + g.yz) * shape_.b +
                                        4 * (g.xz + g.yz + g.zz) * shape_.c);
  }

 private:
  using Number = NumberIn<L>;
  static constexpr Number kRegularSquaredNorm = 12;
  static constexpr Number kMargin = 0.3F, kWeight = 0.1F;
  const Shape<L>& shape_;
  SymOf<L> gram_;
  std::array<L, 6> couplings_, excess_;
  std::array<L, 4> row_sums_;
  L to_regular_, squared_norm_{}, alignment_, penalty_{};
};

template <class L>
L over_hurdle(const L& distortion, float hurdle) {
  return distortion > hurdle ? hurdle + NumberIn<L>(kHurdleSlope) * (distortion - hurdle)
                             : distortion;
}

template <class L>
L distortion_of(const Shape<L>& shape, const Aim& aim) {
  return over_hurdle<L>(aim.acute ? AcuteDistortion(shape).value() : shape.distortion(),
                        aim.hurdle);
}

}  // namespace anisotet::remeshing
