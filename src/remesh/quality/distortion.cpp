#include "remesh/quality/distortion.hpp"

#include "core/parallel.hpp"
#include "mesh/orientation.hpp"
#include "remesh/quality/acute_distortion.hpp"

namespace anisotet::remeshing {
namespace {

/// Beyond this distortion, the sign of a volume may be that of its rounding.
constexpr float kDoubtful = 30;

}  // namespace

ANISOTET_VECTORISED void measure(const Nodes& nodes, std::span<Cell<4>> tets, Aim aim) {
  for (std::size_t first = 0; first < tets.size(); first += kLanes) {
    const TetLanes t(nodes, tets, first, aim.judge);
    const Lanes six_volume = dot(cross(t.a, t.b), t.c);
    const Lanes ratio =
        aim.acute ? AcuteDistortion(t, six_volume).value()
                  : TetLanes::spread(t.squared_edges(t.metric)) / (six_volume * t.density);
    const Lanes distortion = (six_volume > 0) & (ratio < kInverted) ? ratio : Lanes{} + kInverted;
    for (std::size_t lane = 0; lane < kLanes && first + lane < tets.size(); ++lane) {
      Cell<4>& tet = tets[first + lane];
      tet.distortion = static_cast<float>(distortion[lane]);
      if (tet.distortion > kDoubtful && !is_firm(nodes.points(tet.v))) tet.distortion = kInverted;
      if (aim.inner_vertices && is_all_outer(nodes, tet)) tet.distortion += kOuterPenalty;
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
  const double stiffness = aim.acute ? 1.2 : 1;
  Lanes volumes{}, metric_volumes{};
  for (std::size_t first = 0; first < ball.size(); first += kLanes) {
    const TetLanes t(nodes, ball, first, aim.judge);
    const Lanes used = Lanes{0, 1, 2, 3} < double(ball.size() - first) ? Lanes{} + 1 : Lanes{};
    const LaneVec outward = cross(t.b - t.a, t.c - t.a);  // Minus the gradient of six_volume.
    const Lanes squares = t.squared_edges(t.metric), six_volume = dot(outward, t.a);
    const Lanes over_squares = 1 / squares, over_volume = 1 / six_volume;
    Lanes distortion;
    LaneVec gradient;
    if (aim.acute) {
      const AcuteDistortion acute(t, six_volume);
      distortion = acute.value();
      gradient = acute.gradient(over_volume * outward);
    } else {
      distortion = TetLanes::spread(squares) * over_volume / t.density;
      gradient =
          distortion * (over_volume * outward - 3 * over_squares * (t.metric * (t.a + t.b + t.c)));
    }

    const Lanes excess = distortion - 1;
    const Lanes slope = used * (1 + 3 * kSteepness * excess * excess);
    shape_gradient = shape_gradient + slope * gradient;
    add_scaled(shape_hessian, 9 * slope * distortion * stiffness * over_squares, t.metric);
    add_outer(shape_hessian, slope * distortion * over_volume * over_volume / 3, outward);
    add_outer(shape_hessian, slope / distortion + used * 6 * kSteepness * excess, gradient);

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
