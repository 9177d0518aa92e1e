#include "remesh/quality/quick_nodes.hpp"

#include <cstring>
#include <utility>

#include "remesh/quality/quick_lanes.hpp"

namespace anisotet::remeshing {
namespace {

/// The limits of single precision: on the distance from the origin in the vertex's own sizes, on
/// the squared aspect ratio across the axes, and on the sizes against the unit.
constexpr double kMostReach = 4000, kMostSkew = 3e4, kMostScale = 1e6;

float marked(float density, int marks) {
  return std::bit_cast<float>((std::bit_cast<int>(density) & ~3) | marks);
}

}  // namespace

QuickNodes::QuickNodes(const Nodes& nodes, Aim aim) : aim_(aim) {
  if (nodes.all.empty()) return;
  // Precision is needed most where the sizes are small.
  Vec3 moment;
  double weights = 0, logarithms = 0, count = 0;
  for (Index v = 0; v < nodes.size(); v += 1 + nodes.size() / 64, ++count) {
    const double weight = trace(nodes[v].metric.tensor);
    moment += weight * (nodes[v].point - nodes[0].point);
    weights += weight;
    logarithms += std::log(weight);
  }
  origin_ = nodes[0].point + moment / weights;
  per_length_ = std::exp(logarithms / (2 * count));
  unit_ = 1 / per_length_;
  all_.reserve(nodes.all.capacity());
  for (Index v = 0; v < nodes.size(); ++v) update(nodes, v);
}

QuickNode QuickNodes::convert(const Node& node, const SideMetric& side) const {
  const Sym3 m = unit_ * unit_ * side.tensor;
  const Vec3 p = per_length_ * (node.point - origin_);
  const double over_xx = 1 / m.xx, y = m.xy * over_xx, z = m.xz * over_xx;
  const double yy = m.yy - y * m.xy, yz = m.yz - y * m.xz, w = yz / yy,
               zz = m.zz - z * m.xz - w * yz;
  const double reach = m.xx * p.x * p.x + m.yy * p.y * p.y + m.zz * p.z * p.z;
  const bool is_usable = 3 * reach < kMostReach * kMostReach && m.yy < kMostSkew * yy &&
                         m.zz < kMostSkew * zz &&
                         std::min({m.xx, yy, zz}) * kMostScale * kMostScale > 1 &&
                         trace(m) < kMostScale * kMostScale && aim_.judge == Judge::finest;
  if (!is_usable) {
    return {{std::numeric_limits<float>::quiet_NaN(), 0, 0, 1}, {1, 0, 0, 1, 0, 1}, side.region, 0};
  }
  const float first = std::sqrt(float(m.xx)), second = std::sqrt(float(yy));
  const float density = marked(float(unit_ * unit_ * unit_ * side.density),
                               node.outer && aim_.inner_vertices ? QuickNode::kOuter : 0);
  return {
      {float(p.x), float(p.y), float(p.z), density},
      {first, float(y) * first, float(z) * first, second, float(w) * second, std::sqrt(float(zz))},
      side.region,
      0};
}

void QuickNodes::update(const Nodes& nodes, Index v) {
  const Node& node = nodes[v];
  QuickNode own = convert(node, node.metric);
  bool jumps = false;
  for (Index s = node.metric.next; s != kNone; s = nodes.sides[s].next)
    jumps |= nodes.sides[s].tensor != node.metric.tensor;
  for (Index s = node.metric.next; jumps && s != kNone; s = nodes.sides[s].next) {
    if (first_vertex_ + --last_side_ < 0) {
      const Index more = first_vertex_ + nodes.size() / 4 + 1;
      all_.insert(all_.begin(), more, QuickNode{});
      first_vertex_ += more;
    }
    QuickNode& side = all_[first_vertex_ + last_side_] = convert(node, nodes.sides[s]);
    side.next = std::exchange(own.next, last_side_);
    own.place[3] = std::bit_cast<float>(std::bit_cast<int>(own.place[3]) | QuickNode::kHasSides);
  }
  if (first_vertex_ + v == std::ssize(all_)) return all_.push_back(own);
  all_[first_vertex_ + v] = own;
}

ANISOTET_VECTORISED void QuickNodes::measure(const Nodes& nodes, std::span<Cell<4>> tets) const {
  if (aim_.judge != Judge::finest) return remeshing::measure(nodes, tets, aim_);
  for (std::size_t first = 0; first < tets.size(); first += kQuickLanes) {
    const std::size_t count = std::min(kQuickLanes, tets.size() - first);
    const auto tet_in = [&](std::size_t lane) -> const Cell<4>& {
      return tets[first + std::min(lane, count - 1)];
    };
    const Corners<4> c(*this, vertices_of(tet_in),
                       [&](std::size_t lane) { return tet_in(lane).label; });
    const auto& p = c.points;
    const Shape shape(p[1] - p[0], p[2] - p[0], p[3] - p[0], c.finest);
    const QuickLanes found = certain_distortion(shape, aim_);
    const QuickIndices is_settled = has_certain_sign(shape);
    const QuickLanes charged = found + penalty_where(c.all_marks);
    for (std::size_t lane = 0; lane < count; ++lane) tets[first + lane].distortion = charged[lane];
    if (!any(~is_settled)) continue;
    std::array<std::size_t, kQuickLanes> open{};
    std::array<Cell<4>, kQuickLanes> copies;
    std::size_t open_count = 0;
    for (std::size_t lane = 0; lane < count; ++lane) {
      copies[open_count] = tets[open[open_count] = first + lane];
      open_count += is_settled[lane] == 0;
    }
    remeshing::measure(nodes, {copies.data(), open_count}, aim_);
    for (std::size_t i = 0; i < open_count; ++i) tets[open[i]] = copies[i];
  }
}

ANISOTET_VECTORISED void QuickNodes::lengths(Index v, std::span<const Index> ends, int region,
                                             float* found) const {
  const QuickNode& own = (*this)[slot_of(v, region)];
  const QuickVec start = point_of(own);
  const FactorOf<QuickLanes> factor = judged_by(own).factor;
  for (std::size_t first = 0; first < ends.size(); first += kQuickLanes) {
    const Corners<1> others(*this, {first_eight(ends.subspan(first))},
                            [&](std::size_t) { return region; });
    const QuickLanes lengths = length_of(others.points[0] - start, factor, others.finest.factor);
    std::memcpy(found + first, &lengths, sizeof lengths);
  }
}

}  // namespace anisotet::remeshing
