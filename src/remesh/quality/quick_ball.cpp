#include "remesh/quality/quick_ball.hpp"

#include "remesh/quality/ball_sums.hpp"

namespace anisotet::remeshing {
namespace {

/// In the order that keeps the volume positive with v first.
std::array<QuickIndices, 3> faces_opposite(Index v, const std::array<QuickIndices, 4>& tets) {
  const auto is_low = (tets[0] == v) | (tets[1] == v), is_even = (tets[0] == v) | (tets[2] == v);
  const QuickIndices partner = (is_low ? tets[0] ^ tets[1] : tets[2] ^ tets[3]) ^ v;
  const QuickIndices first = is_low ? tets[2] : tets[0], second = is_low ? tets[3] : tets[1];
  return {partner, is_even ? first : second, is_even ? second : first};
}

}  // namespace

inline void QuickBall::convert_sides(const Node& node) {
  further_sides_.clear();
  if (!has_sides_) return;
  for (Index s = node.metric.next; s != kNone; s = nodes_->sides[s].next) {
    QuickNode& side = further_sides_.emplace_back(quick_->convert(node, nodes_->sides[s]));
    // The place is taken from the first side, so it cannot tell.
    if (!side.is_usable()) side.place[3] = side.factor[0] = std::numeric_limits<float>::max();
  }
}

inline Judged<QuickLanes> QuickBall::own_metric(const QuickNode& first, const Group& group) const {
  Judged<QuickLanes> own = judged_by(first);
  for (const QuickNode& side : further_sides_)
    own = replaced(own, group.regions == side.region, judged_by(side));
  return own;
}

inline Score QuickBall::score_of_groups() const {
  QuickLanes total{}, worst{};
  for (const Group& group : std::span(groups_.data(), group_count_)) {
    total += group.used * cost_of(group.distortion);
    worst = group.distortion * group.used < worst ? worst : group.distortion * group.used;
  }
  const auto fold = [&](const QuickIndices& from) {
    const QuickLanes other = permuted(worst, from);
    worst = other > worst ? other : worst;
    total += permuted(total, from);
  };
  fold(QuickIndices{4, 5, 6, 7, 0, 1, 2, 3});
  fold(QuickIndices{2, 3, 0, 1, 6, 7, 4, 5});
  fold(QuickIndices{1, 0, 3, 2, 5, 4, 7, 6});
  return {total[0], worst[0]};
}

ANISOTET_VECTORISED bool QuickBall::gather(const Nodes& nodes, const QuickNodes& quick,
                                           const CellStore<4>& tets, Index v, Aim aim) {
  const auto ball = tets.at(v);
  group_count_ = (ball.size() + kQuickLanes - 1) / kQuickLanes;
  if (!quick[v].is_usable() || ball.empty() || group_count_ > kMostGroups) return false;
  nodes_ = &nodes;
  quick_ = &quick;
  has_sides_ = quick[v].next != 0;
  convert_sides(nodes[v]);
  aim_ = aim;
  BallSums<QuickLanes> sums;
  for (std::size_t first = 0; first < ball.size(); first += kQuickLanes) {
    const Spilled listed(first_eight(ball.subspan(first)));
    const auto tet_in = [&](std::size_t lane) -> const Cell<4>& { return tets[listed[lane]]; };
    const Corners<3> corners(quick, faces_opposite(v, vertices_of(tet_in)),
                             [&](std::size_t lane) { return tet_in(lane).label; });
    Group& g = groups_[first / kQuickLanes];
    g.points = corners.points;
    g.finest = corners.finest;
    for (std::size_t lane = 0; has_sides_ && lane < kQuickLanes; ++lane)
      g.regions[lane] = tet_in(lane).label;
    g.used = kLaneNumbers < int(ball.size() - first) ? in_all_lanes(1) : QuickLanes{};
    g.penalty = penalty_where(corners.all_marks & marks_of(quick[v]));
    const QuickVec centre = point_of(quick[v]);
    const Judged<QuickLanes> own = own_metric(quick[v], g), by = finer(own, g.finest);
    const QuickVec a = g.points[0] - centre, b = g.points[1] - centre, c = g.points[2] - centre;
    const QuickLanes found =
        sums.add(a, b, c, by, (corners.density_sum + own.density) / 4, g.used, aim_);
    g.distortion = if_certain(found, Shape(a, b, c, by)) + g.penalty;
  }
  score_ = score_of_groups();
  model_ = sums.model(ball.size(), quick.per_length());
  return score_.worst < kInverted;
}

ANISOTET_VECTORISED Score QuickBall::measure(const Node& moved) {
  const QuickNode node = quick_->convert(moved, moved.metric);
  convert_sides(moved);
  const QuickVec centre = point_of(node);
  for (Group& g : std::span(groups_.data(), group_count_)) {
    const Shape shape(g.points[0] - centre, g.points[1] - centre, g.points[2] - centre,
                      finer(own_metric(node, g), g.finest));
    g.distortion = certain_distortion(shape, aim_) + g.penalty;
  }
  return score_of_groups();
}

}  // namespace anisotet::remeshing
