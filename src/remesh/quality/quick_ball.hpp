#pragma once

#include <span>

#include "remesh/quality/ball_sums.hpp"
#include "remesh/store/cavity.hpp"

namespace anisotet::remeshing {

/// The tetrahedra at one vertex, gathered once and in single precision, in units of its sizes.
/// It gives what model_ball and measure give, for the plain balls that make up most of a mesh.
class QuickBall {
 public:
  /// False if the ball needs double precision, or another measure than the plain one.
  bool gather(const Nodes& nodes, const CellStore<4>& tets, Index v, Aim aim);

  const Score& score() const { return score_; }
  BallModel model() const;

  /// With the vertex as given. The distortions are then in the order of its tetrahedra.
  Score measure(const Node& moved);
  float distortion(std::size_t tet) const {
    return distortions_[tet / kQuickLanes][tet % kQuickLanes];
  }

 private:
  static constexpr std::size_t kMostGroups = 6;

  struct Group {
    VecOf<QuickLanes> a, b, c;
    SymOf<QuickLanes> metric;  ///< The finest of the other three vertices.
    QuickLanes density{}, density_sum{}, penalty{};
  };
  struct Judged {
    SymOf<QuickLanes> metric;
    QuickLanes density{};
  };

  Group gather_group(const Nodes& nodes, const CellStore<4>& tets, Index v,
                     std::span<const Index> ball) const;
  Judged in_units(const SideMetric& side) const;
  static Judged finer(const Group& group, const Judged& centre);

  std::array<Group, kMostGroups> groups_;
  std::array<QuickLanes, kMostGroups> distortions_{};
  Judged centre_;
  Vec3 origin_, per_length_;
  Sym3 per_tensor_;
  double per_density_ = 0;
  std::size_t count_ = 0;
  Score score_;
};

}  // namespace anisotet::remeshing
