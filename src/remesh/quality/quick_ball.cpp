#include "remesh/quality/quick_ball.hpp"

namespace anisotet::remeshing {
namespace {

/// Beyond this ratio of a tensor's diagonal to its determinant, or beyond this distortion, single
/// precision loses more than a swap must gain.
constexpr double kMostSkew = 300, kMostQuickDistortion = 8;

Vec3 times(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
Sym3 times(const Sym3& a, const Sym3& b) {
  return {a.xx * b.xx, a.xy * b.xy, a.xz * b.xz, a.yy * b.yy, a.yz * b.yz, a.zz * b.zz};
}

using Four [[gnu::vector_size(16)]] = float;

Four single(const Lanes& values) { return __builtin_convertvector(values, Four); }
Lanes padded(const Vec3& p) { return Lanes{p.x, p.y, p.z, 0}; }

/// From four numbers for each tetrahedron to the lanes of each number.
std::array<QuickLanes, 4> by_lanes(const std::array<Four, kQuickLanes>& rows) {
  std::array<QuickLanes, 4> r;
  for (int k = 0; k < 4; ++k)
    r[k] = __builtin_shufflevector(rows[k], rows[k + 4], 0, 1, 2, 3, 4, 5, 6, 7);
  const auto low = [](const QuickLanes& a, const QuickLanes& b) -> QuickLanes {
    return __builtin_shufflevector(a, b, 0, 8, 1, 9, 4, 12, 5, 13);
  };
  const auto high = [](const QuickLanes& a, const QuickLanes& b) -> QuickLanes {
    return __builtin_shufflevector(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
  };
  const QuickLanes p = low(r[0], r[2]), q = low(r[1], r[3]), s = high(r[0], r[2]),
                   t = high(r[1], r[3]);
  return {low(p, q), high(p, q), low(s, t), high(s, t)};
}

VecOf<QuickLanes> points_by_lanes(const std::array<Four, kQuickLanes>& rows) {
  const auto lanes = by_lanes(rows);
  return {lanes[0], lanes[1], lanes[2]};
}

QuickLanes in_all_lanes(double value) { return QuickLanes{} + static_cast<float>(value); }

}  // namespace

inline QuickBall::Group QuickBall::gather_group(const Nodes& nodes, const CellStore<4>& tets,
                                                Index v, std::span<const Index> ball) const {
  const Lanes origin = padded(origin_), per_length = padded(per_length_);
  const Lanes per_first{per_tensor_.xx, per_tensor_.xy, per_tensor_.xz, per_tensor_.yy};
  const Lanes per_second{per_tensor_.yz, per_tensor_.zz, per_density_, per_density_};
  std::array<std::array<Four, kQuickLanes>, 5> rows;
  for (std::size_t lane = 0; lane < kQuickLanes; ++lane) {
    // Spare lanes repeat the last tetrahedron.
    const Cell<4>& tet = tets[ball[std::min(lane, ball.size() - 1)]];
    const int k = tet.place_of(v);
    std::array<const SideMetric*, 3> sides{};
#pragma GCC unroll 3
    for (int j = 0; j < 3; ++j) {
      const Index w = tet.v[k ^ (j + 1)];
      rows[j][lane] = single(per_length * (padded(nodes[w].point) - origin));
      sides[j] = &nodes.metric(w, tet.label);
    }
    const double first = sides[0]->density, second = sides[1]->density, third = sides[2]->density;
    const int of_two = second > first, wins = third > std::max(first, second);
    const SideMetric& finest = *sides[of_two + wins * (2 - of_two)];
    const Sym3& m = finest.tensor;
    rows[3][lane] = single(per_first * Lanes{m.xx, m.xy, m.xz, m.yy});
    rows[4][lane] = single(per_second * Lanes{m.yz, m.zz, finest.density, first + second + third});
  }
  const auto m = by_lanes(rows[3]), rest = by_lanes(rows[4]);
  return {points_by_lanes(rows[0]),
          points_by_lanes(rows[1]),
          points_by_lanes(rows[2]),
          {m[0], m[1], m[2], m[3], rest[0], rest[1]},
          rest[2],
          rest[3]};
}

inline QuickBall::Judged QuickBall::in_units(const SideMetric& side) const {
  const Sym3 m = times(per_tensor_, side.tensor);
  return {{in_all_lanes(m.xx), in_all_lanes(m.xy), in_all_lanes(m.xz), in_all_lanes(m.yy),
           in_all_lanes(m.yz), in_all_lanes(m.zz)},
          in_all_lanes(per_density_ * side.density)};
}

inline QuickBall::Judged QuickBall::finer(const Group& group, const Judged& centre) {
  const auto wins = group.density > centre.density;
  const SymOf<QuickLanes>&m = group.metric, &own = centre.metric;
  return {{wins ? m.xx : own.xx, wins ? m.xy : own.xy, wins ? m.xz : own.xz, wins ? m.yy : own.yy,
           wins ? m.yz : own.yz, wins ? m.zz : own.zz},
          wins ? group.density : centre.density};
}

ANISOTET_VECTORISED bool QuickBall::gather(const Nodes& nodes, const CellStore<4>& tets, Index v,
                                           Aim aim) {
  const auto ball = tets.at(v);
  const SideMetric& own = nodes[v].metric;
  const double diagonal = own.tensor.xx * own.tensor.yy * own.tensor.zz;
  if (aim.acute || aim.judge != Judge::finest || own.next != kNone || ball.empty() ||
      ball.size() > kMostGroups * kQuickLanes || diagonal > kMostSkew * own.density * own.density) {
    return false;
  }
  origin_ = nodes[v].point;
  per_length_ = {std::sqrt(own.tensor.xx), std::sqrt(own.tensor.yy), std::sqrt(own.tensor.zz)};
  const Vec3 sizes{1 / per_length_.x, 1 / per_length_.y, 1 / per_length_.z};
  per_tensor_ = outer(sizes);
  per_density_ = sizes.x * sizes.y * sizes.z;
  centre_ = in_units(own);
  count_ = ball.size();
  score_ = {};
  for (const Index t : ball) score_.add(tets[t].distortion);
  if (score_.worst >= kMostQuickDistortion) return false;
  for (std::size_t first = 0; first < count_; first += kQuickLanes) {
    groups_[first / kQuickLanes] = gather_group(nodes, tets, v, ball.subspan(first));
  }
  for (std::size_t i = 0; i < count_ && aim.inner_vertices && nodes[v].outer; ++i) {
    if (is_all_outer(nodes, tets[ball[i]]))
      groups_[i / kQuickLanes].penalty[i % kQuickLanes] = kOuterPenalty;
  }
  return true;
}

ANISOTET_VECTORISED BallModel QuickBall::model() const {
  BallSums<QuickLanes> sums;
  for (std::size_t first = 0; first < count_; first += kQuickLanes) {
    const Group& g = groups_[first / kQuickLanes];
    const auto is_used = QuickLanes{0, 1, 2, 3, 4, 5, 6, 7} < float(count_ - first);
    const Judged judged = finer(g, centre_);
    BallTerms terms(g.a, g.b, g.c, judged.metric, judged.density);
    sums.add(terms, judged.metric, (g.density_sum + centre_.density) * 0.25F,
             is_used ? in_all_lanes(1) : QuickLanes{}, 1);
  }
  BallModel model = sums.model(count_);
  for (Quadratic* part : {&model.shape, &model.evenness}) {
    *part = {times(per_length_, part->gradient), times(outer(per_length_), part->hessian)};
  }
  return model;
}

ANISOTET_VECTORISED Score QuickBall::measure(const Node& moved) {
  const Vec3 way = times(per_length_, moved.point - origin_);
  const VecOf<QuickLanes> step{in_all_lanes(way.x), in_all_lanes(way.y), in_all_lanes(way.z)};
  const Judged centre = in_units(moved.metric);
  for (std::size_t first = 0; first < count_; first += kQuickLanes) {
    const Group& g = groups_[first / kQuickLanes];
    const VecOf<QuickLanes> a = g.a - step, b = g.b - step, c = g.c - step;
    const Judged judged = finer(g, centre);
    const QuickLanes ratio =
        spread(squared_edges(judged.metric, a, b, c)) / (dot(cross(a, b), c) * judged.density);
    const auto is_sure = (ratio > 0) & (ratio < float(2 * kMostQuickDistortion));
    distortions_[first / kQuickLanes] = is_sure ? ratio + g.penalty : in_all_lanes(kInverted);
  }
  Score score;
  for (std::size_t i = 0; i < count_; ++i) score.add(distortion(i));
  return score;
}

}  // namespace anisotet::remeshing
