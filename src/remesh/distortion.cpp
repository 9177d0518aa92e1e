#include "remesh/distortion.hpp"

#include <numbers>

#include "core/parallel.hpp"
#include "remesh/lanes.hpp"

namespace anisotet::remeshing {
namespace {

/// Makes (sum of squared edges)^(3/2) / (6 volume) one for a regular tetrahedron: 1 / (12 sqrt 3).
constexpr double kRegular = std::numbers::inv_sqrt3 / 12;

/// Four tetrahedra side by side.
struct TetLanes {
  LaneVec a, b, c;  ///< The edges from the first vertex.
  LaneSym metric;
  Lanes density, mean_density;

  /// Lanes past the end repeat the last tetrahedron.
  TetLanes(const Nodes& nodes, std::span<const Cell<4>> tets, std::size_t first) {
    std::array<std::array<const Vec3*, kLanes>, 4> points;
    std::array<const Sym3*, kLanes> tensors;
    std::array<double, kLanes> finest, total;
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const Cell<4>& tet = tets[std::min(first + lane, tets.size() - 1)];
      std::array<const SideMetric*, 4> side;
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) {
        points[k][lane] = &nodes[tet.v[k]].point;
        side[k] = &nodes.metric(tet.v[k], tet.label);
      }
      // Chosen by indexing, since no branch predictor can guess it.
      const int low = side[1]->density > side[0]->density;
      const int high = 2 + (side[3]->density > side[2]->density);
      const SideMetric* chosen =
          side[low + (high - low) * (side[high]->density > side[low]->density)];
      tensors[lane] = &chosen->tensor;
      finest[lane] = chosen->density;
      total[lane] = (side[0]->density + side[1]->density) + (side[2]->density + side[3]->density);
    }
    const LaneVec origin = gather(points[0]);
    a = gather(points[1]) - origin;
    b = gather(points[2]) - origin;
    c = gather(points[3]) - origin;
    metric = gather(tensors);
    density = Lanes{finest[0], finest[1], finest[2], finest[3]};
    mean_density = Lanes{total[0], total[1], total[2], total[3]} / 4;
  }

  /// The sum over the six edges equals that over the three doubled bimedians.
  Lanes squared_edges() const {
    return quadratic(metric, a + b - c) + quadratic(metric, a - b + c) +
           quadratic(metric, b + c - a);
  }
};

/// The part of the adjugate's change that is linear in each of two tensors; adj a = mixed(a, a)
/// / 2.
LaneSym mixed(const LaneSym& a, const LaneSym& b) {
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

}  // namespace

ANISOTET_VECTORISED void measure(const Nodes& nodes, std::span<Cell<4>> tets, Aim aim) {
  for (std::size_t first = 0; first < tets.size(); first += kLanes) {
    const TetLanes t(nodes, tets, first);
    const Lanes squares = t.squared_edges(), six_volume = dot(cross(t.a, t.b), t.c);
    Lanes ratio = kRegular * squares * root(squares) / (six_volume * t.density);
    if (aim == Aim::acute) ratio += Obtuseness(t).penalty();
    const Lanes distortion = (six_volume > 0) & (ratio < kInverted) ? ratio : Lanes{} + kInverted;
    for (std::size_t lane = 0; lane < kLanes && first + lane < tets.size(); ++lane) {
      tets[first + lane].distortion = static_cast<float>(distortion[lane]);
    }
  }
}

void measure(WorkMesh& mesh, Aim aim) {
  for (auto* tets : {&mesh.tets, &mesh.frozen.tets}) {
    parallel_blocks(tets->size(), [&](std::size_t begin, std::size_t end) {
      measure(mesh.nodes, std::span(*tets).subspan(begin, end - begin), aim);
    });
  }
}

ANISOTET_VECTORISED BallModel model_ball(const Nodes& nodes, std::span<const Cell<4>> ball,
                                         Aim aim) {
  LaneVec shape_gradient, evenness_gradient;
  LaneSym shape_hessian, evenness_hessian;
  Lanes volumes{}, metric_volumes{};
  const double steep = TUNE(STEEP, 0.2);
  for (std::size_t first = 0; first < ball.size(); first += kLanes) {
    const TetLanes t(nodes, ball, first);
    const Lanes used = Lanes{0, 1, 2, 3} < double(ball.size() - first) ? Lanes{} + 1 : Lanes{};
    const LaneVec outward = cross(t.b - t.a, t.c - t.a);  // Minus the gradient of six_volume.
    const Lanes squares = t.squared_edges(), six_volume = dot(outward, t.a);
    const Lanes over_squares = 1 / squares, over_volume = 1 / six_volume;
    const Lanes plain = kRegular * squares * root(squares) * over_volume / t.density;
    Lanes distortion = plain, stiffness = plain;
    LaneVec gradient =
        plain * over_volume * outward - 3 * plain * over_squares * (t.metric * (t.a + t.b + t.c));
    if (aim == Aim::acute) {
      const Obtuseness obtuseness(t);
      distortion += obtuseness.penalty();
      gradient = gradient + obtuseness.gradient();
      stiffness += obtuseness.penalty() > 0 ? Lanes{} + TUNE(STIFF, 0.5) : Lanes{};
    }

    const Lanes excess = distortion - 1;
    const Lanes slope = used * (1 + 3 * steep * excess * excess);
    shape_gradient = shape_gradient + slope * gradient;
    add_scaled(shape_hessian, 9 * slope * stiffness * over_squares, t.metric);
    add_outer(shape_hessian, slope * plain * over_volume * over_volume / 3, outward);
    add_outer(shape_hessian, slope / distortion + used * 6 * steep * excess, gradient);

    const Lanes weight = used * t.mean_density;
    evenness_gradient = evenness_gradient - weight * six_volume * outward;
    add_outer(evenness_hessian, weight, outward);
    volumes += used * six_volume;
    metric_volumes += weight * six_volume;
  }
  const double scale = 2.0 * ball.size() * ball.size() / (sum(volumes) * sum(metric_volumes));
  return {{sum(shape_gradient), sum(shape_hessian)},
          {scale * sum(evenness_gradient), scale * sum(evenness_hessian)}};
}

}  // namespace anisotet::remeshing
