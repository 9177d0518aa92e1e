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
    const Lanes ratio = aim.acute ? AcuteDistortion(t, six_volume).value()
                                  : spread(t.squared_edges(t.metric)) / (six_volume * t.density);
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
  BallSums<Lanes> sums;
  for (std::size_t first = 0; first < ball.size(); first += kLanes) {
    const TetLanes t(nodes, ball, first, aim.judge);
    const Lanes used = Lanes{0, 1, 2, 3} < double(ball.size() - first) ? Lanes{} + 1 : Lanes{};
    BallTerms terms(t.a, t.b, t.c, t.metric, t.density);
    if (aim.acute) {
      const AcuteDistortion acute(t, terms.six_volume);
      terms.distortion = acute.value();
      terms.gradient = acute.gradient(terms.over_volume * terms.outward);
    }
    sums.add(terms, t.metric, t.mean_density, used, aim.acute ? 1.2 : 1);
  }
  return sums.model(ball.size());
}

}  // namespace anisotet::remeshing
