#include "remesh/quality/distortion.hpp"

#include "mesh/orientation.hpp"
#include "metric/tensors.hpp"
#include "remesh/quality/ball_sums.hpp"
#include "remesh/quality/tet_lanes.hpp"

namespace anisotet::remeshing {

ANISOTET_VECTORISED void measure(const Nodes& nodes, std::span<Cell<4>> tets, Aim aim) {
  for (std::size_t first = 0; first < tets.size(); first += kLanes) {
    const TetLanes t(nodes, tets, first, aim.judge);
    const Shape shape(t.a, t.b, t.c, t.judged());
    const Lanes ratio = distortion_of(shape, aim);
    const Lanes distortion =
        (shape.six_volume > 0) & (ratio < kInverted) ? ratio : Lanes{} + kInverted;
    for (std::size_t lane = 0; lane < kLanes && first + lane < tets.size(); ++lane) {
      Cell<4>& tet = tets[first + lane];
      tet.distortion = static_cast<float>(distortion[lane]);
      if (tet.distortion > kDoubtful && !is_firm(nodes.points(tet.v))) tet.distortion = kInverted;
      if (aim.inner_vertices && is_all_outer(nodes, tet)) tet.distortion += kOuterPenalty;
    }
  }
}

double worst_tie(const Nodes& nodes, const Cell<4>& tet) {
  const auto p = nodes.points(tet.v);
  const Vec3 a = p[1] - p[0], b = p[2] - p[0], c = p[3] - p[0];
  const Sym3 edges = outer(a + b - c) + outer(a - b + c) + outer(b + c - a);
  std::array<double, 4> densities{}, severities{};
  int finest = 0;
  for (int k = 0; k < 4; ++k) {
    const SideMetric& side = nodes.metric(tet.v[k], tet.label);
    const double squares = inner_product(side.tensor, edges);
    densities[k] = side.density;
    severities[k] = squares * squares * squares / (side.density * side.density);
    finest = side.density > densities[finest] ? k : finest;
  }
  double worst = severities[finest];
  for (int k = 0; k < 4; ++k) {
    const double say =
        std::clamp((densities[k] / densities[finest] - tuning::kTie) / tuning::kFade + 1, 0.0, 1.0);
    worst = std::max(worst, say * say * severities[k]);
  }
  return std::sqrt(worst / severities[finest]);
}

ANISOTET_VECTORISED BallModel model_ball(const Nodes& nodes, std::span<const Cell<4>> ball,
                                         Aim aim) {
  BallSums<Lanes> sums;
  for (std::size_t first = 0; first < ball.size(); first += kLanes) {
    const TetLanes t(nodes, ball, first, aim.judge);
    const Lanes used = Lanes{0, 1, 2, 3} < double(ball.size() - first) ? Lanes{} + 1 : Lanes{};
    sums.add(t.a, t.b, t.c, t.judged(), t.mean_density, used, aim);
  }
  return sums.model(ball.size());
}

}  // namespace anisotet::remeshing
