#pragma once

#include "remesh/tet_lanes.hpp"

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

/// The penalty for wide dihedral angles. The product of two faces' normals, over the mean of all
/// six, is the element's share in the coupling of one edge: -1 if regular, 0 at a right angle.
class Obtuseness {
 public:
  explicit Obtuseness(const TetLanes& t)
      : ma_(t.metric * t.a), mb_(t.metric * t.b), mc_(t.metric * t.c) {
    gram_ = {dot(t.a, ma_), dot(t.a, mb_), dot(t.a, mc_),
             dot(t.b, mb_), dot(t.b, mc_), dot(t.c, mc_)};
    const LaneSym n = mixed(gram_, gram_);  // Products of the normals opposite a, b and c.
    shares_ = {
        -(n.xx + n.xy + n.xz), -(n.xy + n.yy + n.yz), -(n.xz + n.yz + n.zz), n.xy, n.xz, n.yz};
    Lanes total{};
    for (const Lanes& share : shares_) total += share;
    scale_ = -6 / total;
    for (int e = 0; e < 6; ++e) {
      shares_[e] *= scale_;
      const Lanes over = shares_[e] + kMargin;
      excess_[e] = over > 0 ? over : Lanes{};
    }
  }

  Lanes penalty() const {
    Lanes total{};
    for (const Lanes& excess : excess_) total += excess * excess;
    return kWeight * total;
  }

  /// Against the place of the first vertex.
  LaneVec gradient() const {
    Lanes through_scale{};
    for (int e = 0; e < 6; ++e) through_scale += excess_[e] * shares_[e] / 6;
    std::array<Lanes, 6> w;
    for (int e = 0; e < 6; ++e) w[e] = 2 * kWeight * scale_ * (excess_[e] + through_scale);
    const LaneSym by_normals{-w[0], (w[3] - w[0] - w[1]) / 2, (w[4] - w[0] - w[2]) / 2,
                             -w[1], (w[5] - w[1] - w[2]) / 2, -w[2]};
    const LaneSym g = mixed(by_normals, gram_);
    return -4 * (g.xx + g.xy + g.xz) * ma_ + -4 * (g.xy + g.yy + g.yz) * mb_ +
           -4 * (g.xz + g.yz + g.zz) * mc_;
  }

 private:
  const double kMargin = TUNE(MARGIN, 0.3), kWeight = TUNE(WEIGHT, 0.25);
  LaneVec ma_, mb_, mc_;
  LaneSym gram_;
  std::array<Lanes, 6> shares_, excess_;
  Lanes scale_;
};

}  // namespace anisotet::remeshing
