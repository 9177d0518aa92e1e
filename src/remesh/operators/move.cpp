#include "remesh/operators/move.hpp"

#include "remesh/quality/quick_ball.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// The ball of any vertex, in the cavity, with the interface of a QuickBall.
class FullBall {
 public:
  FullBall(Part& part, Index v) : part_(part), v_(v), score_(gather_ball(part, v)) {}

  const Score& score() const { return score_; }
  BallModel model() const { return model_ball(part_.nodes, part_.cavity.tets.added, part_.aim); }
  Score measure(const Node& moved) {
    const Node before = std::exchange(part_.nodes[v_], moved);
    remeshing::measure(part_.nodes, part_.cavity.tets.added, part_.aim);
    part_.nodes[v_] = before;
    Score score;
    for (const Cell<4>& tet : part_.cavity.tets.added) score.add(tet.distortion);
    return score;
  }
  float distortion(std::size_t tet) const { return part_.cavity.tets.added[tet].distortion; }

 private:
  Part& part_;
  Index v_;
  Score score_;
};

bool is_allowed_at(Part& part, Index v, const Vec3& point) {
  ++part.counts[Operator::move].tried;
  return part.nodes[v].kind == Kind::volume || surface_allows(part, v, point);
}

/// Puts v at the point, if `accept` likes the score of its ball.
template <class Ball, class Accept>
bool relocate(Part& part, Index v, Ball& ball, const Vec3& point, const Accept& accept) {
  const std::size_t sides = part.nodes.sides.size();
  const auto tets = part.tets.at(v);
  const Node moved = part.node_at(point, part.nodes[v], tets);
  if (const Score score = ball.measure(moved); !(score.worst < kInverted && accept(score))) {
    part.nodes.sides.resize(sides);
    return false;
  }
  ++part.counts[Operator::move].done;
  part.set_node(v, moved);
  for (std::size_t i = 0; i < tets.size(); ++i) part.set_distortion(tets[i], ball.distortion(i));
  return true;
}

Vec3 fan_normal(const Part& part, Index v) {
  Vec3 normal;
  for (const Index t : part.triangles.at(v)) {
    const Vec3 area = area_vector(part.nodes.points(part.triangles[t].v));
    normal += dot(area, normal) < 0 ? -area : area;
  }
  return normal;
}

Vec3 way_to_minimum(const Part& part, Index v, const Support& support, const Quadratic& model) {
  if (support.kind == Kind::volume) return -solve(model.hessian, model.gradient);
  Vec3 way;
  for (const Vec3& axis : orthonormal(freedom_of(part, v, support), model.hessian)) {
    way -= dot(model.gradient, axis) * axis;
  }
  return way;
}

template <class Ball>
double step_towards_best(Part& part, Index v, Ball& ball, const Stride& stride) {
  const Node& before = part.nodes[v];
  const Score old_score = ball.score();
  const BallModel& model = ball.model();
  const Quadratic total{model.shape.gradient + tuning::kEvenness * model.evenness.gradient,
                        model.shape.hessian + tuning::kEvenness * model.evenness.hessian};
  const Support support = support_of(part, v);
  Vec3 step = stride.over * way_to_minimum(part, v, support, total);
  double distance = std::sqrt(quadratic(before.metric.tensor, step));
  const bool is_poor = old_score.worst > std::min<double>(tuning::kNearlyFlat, part.aim.hurdle);
  if (!(distance > stride.least) && !(is_poor && distance > 0)) return 0;

  const auto is_better = [&](const Score& score) {
    return score.total + tuning::kEvenness * model.evenness.at(step) < old_score.total;
  };
  for (int attempt = 0; attempt < (old_score.worst > part.aim.hurdle ? tuning::kTriesAtHurdle : 2);
       ++attempt, step = tuning::kShorterStep * step, distance *= tuning::kShorterStep) {
    const Vec3 point = support.project(before.point + step);
    if (is_allowed_at(part, v, point) && relocate(part, v, ball, point, is_better)) return distance;
  }
  return 0;
}

bool place_within(Part& part, Index v, const Vec3& point, const Limits& limits) {
  FullBall ball(part, v);
  return relocate(part, v, ball, point,
                  [&](const Score& after) { return limits.allow(ball.score(), after); });
}

/// In groups of which no two members share a triangle or a segment.
Rows without_neighbours(const Part& part, std::span<const Index> vertices) {
  std::vector<Index> groups(part.nodes.size(), kNone), last_beside;
  for (const Index v : vertices) {
    const auto note = [&](const auto& cells) {
      for (const Index c : cells.at(v)) {
        for (const Index w : cells[c].v) {
          if (groups[w] != kNone) last_beside[groups[w]] = v;
        }
      }
    };
    note(part.triangles);
    note(part.segments);
    groups[v] = Index(std::ranges::find_if(last_beside, [&](Index w) { return w != v; }) -
                      last_beside.begin());
    if (groups[v] == std::ssize(last_beside)) last_beside.push_back(v);
  }
  return group_into_rows(last_beside.size(), [&](const auto& put) {
    for (const Index v : vertices) put(groups[v], v);
  });
}

}  // namespace

Freedom freedom_of(const Part& part, Index v, const Support& support) {
  if (support.kind == Kind::volume) return {{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}, 3};
  if (support.kind == Kind::curve) {
    if (!support.curved()) return {{support.feature->direction}, 1};
    const auto end = [&](int k) {
      const auto [a, b] = part.segments[part.segments.at(v)[k]].v;
      return part.nodes[a ^ b ^ v].point;
    };
    return {{end(1) - end(0)}, 1};
  }
  // Cross products with an axis keep the zeros of a plane along the axes exact.
  const Vec3 n = support.curved() ? fan_normal(part, v) : support.feature->direction;
  const Vec3 first = cross(n, std::abs(n.x) > std::abs(n.y) ? Vec3{0, 1, 0} : Vec3{1, 0, 0});
  return {{first, cross(n, first)}, 2};
}

std::array<Vec3, 3> orthonormal(Freedom freedom, const Sym3& tensor) {
  for (int i = 0; i < freedom.count; ++i) {
    Vec3& axis = freedom.axes[i];
    axis = 1 / std::sqrt(quadratic(tensor, axis)) * axis;
    const Vec3 dual = tensor * axis;
    for (int j = i + 1; j < freedom.count; ++j)
      freedom.axes[j] -= dot(freedom.axes[j], dual) * axis;
  }
  return freedom.axes;
}

Score gather_ball(Part& part, Index v) {
  const auto ball = part.tets.at(v);
  std::vector<Cell<4>>& copies = part.cavity.tets.added;
  copies.resize(ball.size());
  Score score;
  for (std::size_t i = 0; i < ball.size(); ++i) {
    const Cell<4>& tet = part.tets[ball[i]];
    // Exclusive-or with a place gives the three even permutations that move it to the front.
    const int k = tet.place_of(v);
    copies[i] = {{v, tet.v[k ^ 1], tet.v[k ^ 2], tet.v[k ^ 3]}, tet.label};
    score.add(tet.distortion);
  }
  return score;
}

const Stride& usual_stride(const Part& part) {
  return part.aim.acute ? tuning::kAcuteStride : tuning::kUsualStride;
}

double move_vertex(Part& part, Index v, const Stride& stride) {
  if (!part.geometry.allowed.move || part.nodes[v].kind == Kind::corner || part.nodes[v].lattice)
    return 0;
  thread_local QuickBall quick;
  if (quick.gather(part.nodes, part.quick, part.tets, v, part.aim))
    return step_towards_best(part, v, quick, stride);
  FullBall full(part, v);
  return step_towards_best(part, v, full, stride);
}

bool shift_vertex(Part& part, Index v, const Vec3& step, const Limits& limits) {
  return place_vertex(part, v, support_of(part, v).project(part.nodes[v].point + step), limits);
}

bool place_vertex(Part& part, Index v, const Vec3& point, const Limits& limits) {
  return part.geometry.allowed.move && is_allowed_at(part, v, point) &&
         place_within(part, v, point, limits);
}

std::vector<Index> place_vertices(Part& part, std::span<const Index> vertices,
                                  std::span<const Vec3> steps, const Limits& limits) {
  std::vector<Index> moved;
  if (!part.geometry.allowed.move) return moved;
  const Rows groups = without_neighbours(part, vertices);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const Index v : allowed_by_surfaces(part, groups[g], steps)) {
      if (place_within(part, v, part.nodes[v].point + steps[v], limits)) moved.push_back(v);
    }
  }
  part.counts[Operator::move].tried += vertices.size();
  std::ranges::sort(moved);
  return moved;
}

void move_vertices(Part& part, const Stride& stride) {
  for (Index v = 0; v < part.nodes.size(); ++v) {
    if (!part.take_pending(v, kMove)) continue;
    const double distance = move_vertex(part, v, stride);
    if (distance == 0) continue;
    part.pending[v] |= kEverything;
    if (distance > tuning::kFarStep) part.pending[v] |= kShorten;
    if (distance < stride.notable) continue;
    for (const Index t : part.tets.at(v)) {
      for (const Index w : part.tets[t].v) part.pending[w] |= kMove;
    }
  }
}

}  // namespace anisotet::remeshing
