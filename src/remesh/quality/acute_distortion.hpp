#pragma once

#include "remesh/quality/tet_lanes.hpp"

namespace anisotet::remeshing {

/// The part of the adjugate's change that is linear in each of two tensors; adj a = mixed(a, a)
/// / 2.
inline LaneSym mixed(const LaneSym& a, const LaneSym& b) {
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
class AcuteDistortion {
 public:
  AcuteDistortion(const TetLanes& t, const Lanes& six_volume)
      : ma_(t.metric * t.a), mb_(t.metric * t.b), mc_(t.metric * t.c), gram_{dot(t.a, ma_),
                                                                             dot(t.a, mb_),
                                                                             dot(t.a, mc_),
                                                                             dot(t.b, mb_),
                                                                             dot(t.b, mc_),
                                                                             dot(t.c, mc_)} {
    const LaneSym n = mixed(gram_, gram_);  // Products of the normals opposite a, b and c.
    couplings_ = {
        -(n.xx + n.xy + n.xz), -(n.xy + n.yy + n.yz), -(n.xz + n.yz + n.zz), n.xy, n.xz, n.yz};
    const auto& c = couplings_;
    row_sums_ = {c[0] + c[1] + c[2], -n.xx, -n.yy, -n.zz};
    to_regular_ = -12 / (row_sums_[0] + row_sums_[1] + row_sums_[2] + row_sums_[3]);
    for (const Lanes& row : row_sums_) squared_norm_ += row * row;
#pragma GCC unroll 6
    for (int e = 0; e < 6; ++e) {
      squared_norm_ += 2 * c[e] * c[e];
      // Scaled so, a coupling is -1 in a regular element and 0 at a right angle.
      const Lanes over = to_regular_ * c[e] + kMargin;
      excess_[e] = over > 0 ? over : Lanes{};
      penalty_ += kWeight * excess_[e] * excess_[e];
    }
    const Lanes eighth_root = root(root(root(squared_norm_ / kRegularSquaredNorm)));
    alignment_ =
        eighth_root * eighth_root * eighth_root / (std::numbers::sqrt2 * six_volume * t.density);
  }

  Lanes value() const { return alignment_ + penalty_; }

  /// Against the place of the first vertex, given the gradient of minus the volume's logarithm.
  LaneVec gradient(const LaneVec& flattening) const {
    Lanes through_scale{};
    for (int e = 0; e < 6; ++e) through_scale += excess_[e] * to_regular_ * couplings_[e] / 6;
    const Lanes by_norm = 0.375 * alignment_ / squared_norm_;
    std::array<Lanes, 6> w;
#pragma GCC unroll 6
    for (int e = 0; e < 6; ++e) {
      w[e] = 2 * kWeight * to_regular_ * (excess_[e] + through_scale) +
             2 * by_norm *
                 (2 * couplings_[e] + row_sums_[kTetEdges[e][0]] + row_sums_[kTetEdges[e][1]]);
    }
    const LaneSym by_normals{-w[0], (w[3] - w[0] - w[1]) / 2, (w[4] - w[0] - w[2]) / 2,
                             -w[1], (w[5] - w[1] - w[2]) / 2, -w[2]};
    const LaneSym g = mixed(by_normals, gram_);
    return alignment_ * flattening - 4 * (g.xx + g.xy + g.xz) * ma_ -
           4 * (g.xy + g.yy + g.yz) * mb_ - 4 * (g.xz + g.yz + g.zz) * mc_;
  }

 private:
  static constexpr double kRegularSquaredNorm = 12;
  static constexpr double kMargin = 0.3, kWeight = 0.1;
  LaneVec ma_, mb_, mc_;
  LaneSym gram_;
  std::array<Lanes, 6> couplings_, excess_;
  std::array<Lanes, 4> row_sums_;
  Lanes to_regular_, squared_norm_{}, alignment_, penalty_{};
};

}  // namespace anisotet::remeshing
