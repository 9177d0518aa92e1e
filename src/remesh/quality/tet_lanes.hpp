#pragma once

#include <span>

#include "remesh/quality/distortion.hpp"
#include "remesh/quality/shape.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {

/// Four tetrahedra side by side, each with the metric that it is judged in.
class TetLanes {
 public:
  LaneVec a, b, c;  ///< The edges from the first vertex.
  LaneSym metric;
  Lanes density, mean_density;

  /// Lanes past the end repeat the last tetrahedron.
  TetLanes(const Nodes& nodes, std::span<const Cell<4>> tets, std::size_t first, Judge judge) {
    std::array<std::array<const Node*, kLanes>, 4> corner;
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const Cell<4>& tet = tets[std::min(first + lane, tets.size() - 1)];
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) {
        corner[k][lane] = &nodes[tet.v[k]];
        side_[k][lane] = &corner[k][lane]->metric;
      }
    }
    for (std::size_t lane = 0; lane < kLanes && !nodes.sides.empty(); ++lane) {
      const Cell<4>& tet = tets[std::min(first + lane, tets.size() - 1)];
      for (int k = 0; k < 4; ++k) side_[k][lane] = &nodes.metric(tet.v[k], tet.label);
    }
    std::array<LaneVec, 4> p;
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      p[k] = gather_points(corner[k]);
      densities_[k] = gather(side_[k], &SideMetric::density);
    }
    a = p[1] - p[0];
    b = p[2] - p[0];
    c = p[3] - p[0];
    mean_density = ((densities_[0] + densities_[1]) + (densities_[2] + densities_[3])) / 4;
    if (judge == Judge::mean) {
      take_mean();
      return;
    }
    take_finest();
    if (judge == Judge::near_finest) allow_for_ties();
  }

  Judged<Lanes> judged() const { return {factor_of(metric), density}; }

 private:
  using Sides = std::array<const SideMetric*, kLanes>;

  /// The sum over the six edges equals that over the three doubled bimedians.
  Lanes squared_edges(const LaneSym& m) const {
    return quadratic(m, a + b - c) + quadratic(m, a - b + c) + quadratic(m, b + c - a);
  }

  static LaneVec gather_points(const std::array<const Node*, kLanes>& n) {
    return gather({&n[0]->point, &n[1]->point, &n[2]->point, &n[3]->point});
  }
  static LaneSym gather_tensors(const Sides& s) {
    return gather({&s[0]->tensor, &s[1]->tensor, &s[2]->tensor, &s[3]->tensor});
  }

  void take_finest() {
    density = densities_[0];
    decltype(density > density) finest{};
#pragma GCC unroll 3
    for (int k = 1; k < 4; ++k) {
      const auto finer = densities_[k] > density;
      finest = finer ? k : finest;
      density = finer ? densities_[k] : density;
    }
    metric = gather_tensors(
        {side_[finest[0]][0], side_[finest[1]][1], side_[finest[2]][2], side_[finest[3]][3]});
  }

  void take_mean() {
    metric = LaneSym{};
    for (const Sides& sides : side_) add_scaled(metric, Lanes{} + 0.25, gather_tensors(sides));
    density = root(determinant(metric));
  }

  /// A vertex that is nearly the finest judges instead, if it finds the element worse.
  /// An element should not be good only by how a tie falls.
  void allow_for_ties() {
    using tuning::kTie, tuning::kFade;
    const Lanes finest = density;
    const auto severity = [](const Lanes& squares, const Lanes& d) {
      return squares * squares * squares / (d * d);
    };
    Lanes worst = severity(squared_edges(metric), density);
    for (int k = 0; k < 4; ++k) {
      const LaneSym other = gather_tensors(side_[k]);
      Lanes say = (densities_[k] / finest - (kTie - kFade)) / kFade;
      say = say > 1 ? Lanes{} + 1 : say > 1e-9 ? say : Lanes{} + 1e-9;
      const Lanes weighed = densities_[k] / say;
      const Lanes own = severity(squared_edges(other), weighed);
      const auto worse = own > worst;
      worst = worse ? own : worst;
      density = worse ? weighed : density;
      metric = {worse ? other.xx : metric.xx, worse ? other.xy : metric.xy,
                worse ? other.xz : metric.xz, worse ? other.yy : metric.yy,
                worse ? other.yz : metric.yz, worse ? other.zz : metric.zz};
    }
  }

  std::array<Sides, 4> side_;
  std::array<Lanes, 4> densities_;
};

}  // namespace anisotet::remeshing
