#include "adapt/round_plan.hpp"

#include "adapt/tuning.hpp"
#include "core/parallel.hpp"
#include "mesh/share.hpp"
#include "metric/sided_mesh.hpp"
#include "metric/tensors.hpp"

namespace anisotet {

RoundPlan::RoundPlan(std::size_t start, std::size_t elements, int climb, int most_rounds)
    // A starting mesh is often as coarse as its geometry allows.
    : fewest_(
          std::max(tuning::kFewestDraftElements, std::min(double(start), double(elements) / 4))),
      elements_(double(elements)),
      steps_left_(std::min(climb, most_rounds)),
      most_rounds_(most_rounds) {}

bool RoundPlan::advance(double metric_change) {
  const bool settled = metric_change < tuning::kSettledChange;
  if (steps_left_ == 0) {
    if (settled || metric_change > tuning::kImprovement * last_change_) return false;
    last_change_ = metric_change;
  } else {
    steps_left_ = settled ? 0 : steps_left_ - 1;
  }
  ++round_;
  return true;
}

std::size_t RoundPlan::elements() const {
  const double draft = std::max(fewest_, elements_ / std::pow(tuning::kDraftGrowth, steps_left_));
  return static_cast<std::size_t>(std::min(elements_, draft));
}

double metric_change(const Mesh& mesh, const MetricField& before, const MetricField& after) {
  if (!team_of(mesh).any(!before.at_vertex.empty())) return kInfinity;
  struct Moments {
    double mean = 0, square = 0;
  };
  const SidedMesh sides(mesh);
  const std::vector<Sym3> earlier = sides.unpack(before), later = sides.unpack(after);
  const Halo& halo = vertex_halo(sides.mesh());
  const auto count = double(vertex_count(sides.mesh()));
  const Moments moments = parallel_reduce(
      earlier.size(), Moments{},
      [&](Moments& sums, std::size_t v) {
        if (!halo.owns(v)) return;
        const Sym3 relative = congruent(Cholesky(earlier[v]).inverse, later[v]);
        for (const double value : spectrum(relative).values) {
          const double log_size = std::log(value) / 2;
          sums.mean += log_size / (3 * count);
          sums.square += log_size * log_size / (3 * count);
        }
      },
      [](Moments& sums, const Moments& part) {
        sums.mean += part.mean;
        sums.square += part.square;
      });
  const auto [mean, square] = halo.team().sum(std::array{moments.mean, moments.square});
  return std::sqrt(std::max(0.0, square - mean * mean));
}

}  // namespace anisotet
