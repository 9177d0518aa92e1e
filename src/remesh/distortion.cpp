#include "remesh/distortion.hpp"

#include <numbers>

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

}  // namespace

ANISOTET_VECTORISED void measure(const Nodes& nodes, std::span<Cell<4>> tets) {
  for (std::size_t first = 0; first < tets.size(); first += kLanes) {
    const TetLanes t(nodes, tets, first);
    const Lanes squares = t.squared_edges(), six_volume = dot(cross(t.a, t.b), t.c);
    const Lanes ratio = kRegular * squares * root(squares) / (six_volume * t.density);
    const Lanes distortion = (six_volume > 0) & (ratio < kInverted) ? ratio : Lanes{} + kInverted;
    for (std::size_t lane = 0; lane < kLanes && first + lane < tets.size(); ++lane) {
      tets[first + lane].distortion = static_cast<float>(distortion[lane]);
    }
  }
}

ANISOTET_VECTORISED BallModel model_ball(const Nodes& nodes, std::span<const Cell<4>> ball) {
  LaneVec shape_gradient, evenness_gradient;
  LaneSym shape_hessian, evenness_hessian;
  Lanes volumes{}, metric_volumes{};
  const double steep = TUNE(STEEP, 0.5);
  for (std::size_t first = 0; first < ball.size(); first += kLanes) {
    const TetLanes t(nodes, ball, first);
    const Lanes used = Lanes{0, 1, 2, 3} < double(ball.size() - first) ? Lanes{} + 1 : Lanes{};
    const LaneVec outward = cross(t.b - t.a, t.c - t.a);  // Minus the gradient of six_volume.
    const Lanes squares = t.squared_edges(), six_volume = dot(outward, t.a);
    const Lanes over_squares = 1 / squares, over_volume = 1 / six_volume;
    const Lanes distortion = kRegular * squares * root(squares) * over_volume / t.density;
    const LaneVec log_gradient =
        over_volume * outward - 3 * over_squares * (t.metric * (t.a + t.b + t.c));

    const Lanes excess = distortion - 1;
    const Lanes slope = used * distortion * (1 + 3 * steep * excess * excess);
    const Lanes curvature = used * distortion * distortion * 6 * steep * excess;
    shape_gradient = shape_gradient + slope * log_gradient;
    add_scaled(shape_hessian, 9 * slope * over_squares, t.metric);
    add_outer(shape_hessian, slope * over_volume * over_volume / 3, outward);
    add_outer(shape_hessian, slope + curvature, log_gradient);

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
