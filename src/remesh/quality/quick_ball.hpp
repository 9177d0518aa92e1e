#pragma once

#include "remesh/quality/quick_lanes.hpp"
#include "remesh/store/cell_store.hpp"

namespace anisotet::remeshing {

/// The tetrahedra at one vertex, gathered once and in single precision.
/// It gives what model_ball and measure give, for the plain balls that make up most of a mesh.
class QuickBall {
 public:
  /// False if the ball needs double precision.
  bool gather(const Nodes& nodes, const QuickNodes& quick, const CellStore<4>& tets, Index v,
              Aim aim);

  const Score& score() const { return score_; }
  const BallModel& model() const { return model_; }

  /// With the vertex as given. The distortions are then in the order of its tetrahedra.
  Score measure(const Node& moved);
  float distortion(std::size_t tet) const {
    return groups_[tet / kQuickLanes].distortion[tet % kQuickLanes];
  }

 private:
  static constexpr std::size_t kMostGroups = 8;

  struct alignas(kQuickAlignment) Group {
    std::array<QuickVec, 3> points;
    Judged<QuickLanes> finest;  ///< Of the other three vertices.
    QuickLanes used, penalty, distortion;
    QuickIndices regions;  ///< Only if the vertex has several metrics.
  };

  void convert_sides(const Node& node);
  Judged<QuickLanes> own_metric(const QuickNode& first, const Group& group) const;
  Score score_of_groups() const;

  std::array<Group, kMostGroups> groups_{};
  std::size_t group_count_ = 0;
  const Nodes* nodes_ = nullptr;
  const QuickNodes* quick_ = nullptr;
  Aim aim_;
  bool has_sides_ = false;
  std::vector<QuickNode> further_sides_;
  Score score_;
  BallModel model_;
};

}  // namespace anisotet::remeshing
