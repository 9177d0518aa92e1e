#include "discrete/pointwise/point_layout.hpp"

#include <algorithm>
#include <map>

#include "discrete/system.hpp"
#include "discrete/tuning.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

PointLayout::PointLayout(const System& system, int degree)
    : tables(PointTables::of(system.space.order(), degree)), system_(system) {
  const Mesh& mesh = system.mesh;
  // The curved ones come last, since a single one costs its whole pack a frame for each point.
  std::map<int, std::array<std::vector<Index>, 2>> by_region;
  for (Index t = 0; t < std::ssize(mesh.tets); ++t)
    by_region[mesh.regions[t]][offsets_of<4>(mesh, t) ? 1 : 0].push_back(t);
  const std::size_t most = std::max<std::size_t>(1, tuning::kPointsOfRun / points_each());
  for (const auto& [region, kinds] : by_region) {
    const std::size_t first = packs();
    for (const std::vector<Index>& own : kinds) tets.insert(tets.end(), own.begin(), own.end());
    tets.resize((tets.size() + kPackSize - 1) / kPackSize * kPackSize, kNone);
    for (std::size_t pack = first; pack < packs(); pack += most)
      runs.push_back({region, pack, std::min(most, packs() - pack)});
  }
  for (std::size_t pack = 0; pack < packs(); ++pack) {
    const bool is_curved =
        std::any_of(&tets[kPackSize * pack], &tets[kPackSize * pack] + kPackSize,
                    [&](Index t) { return t != kNone && offsets_of<4>(mesh, t); });
    first_frames_.push_back(first_frames_.back() +
                            kFrameWidth * (is_curved ? points_each() : kPackSize));
  }
  frames_.resize(first_frames_.back());
  nodes_.resize(packs() * nodes_each());
  places.resize(packs() * points_each());
  weights.resize(places.size());
  parallel_for(
      packs(), [&](std::size_t pack) { measure_pack(pack); }, most);
}

void PointLayout::measure_pack(std::size_t pack) {
  PackLaws own;
  give_frames(pack, own);
  for (std::size_t lane = 0; lane < kPackSize; ++lane) {
    const bool is_filling = tets[kPackSize * pack + lane] == kNone;
    const Index t = tets[kPackSize * pack + (is_filling ? 0 : lane)];
    for (std::size_t k = pack * nodes_each() + lane;
         const Index node : system_.space.of_tet(system_.mesh, t))
      nodes_[std::exchange(k, k + kPackSize)] = node;
    const ElementMap<4> map(system_.mesh, t);
    double size = 0;
    for (std::size_t q = 0; q < tables.rule.size(); ++q) {
      const std::array<Vec3, 4> p = map.tangent(tables.rule[q].at);
      if (q == 0 || own.is_curved) {
        size = is_filling ? 0 : volume(p);
        const auto [first, a, b, c] = barycentric_gradients(p);
        double* frame = &frames_[first_frames_[pack] + kPackSize * kFrameWidth * q + lane];
        for (int k = 0; const double entry : {a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z, size})
          frame[kPackSize * k++] = entry;
      }
      const std::size_t point = pack * points_each() + kPackSize * q + lane;
      places[point] = tables.rule[q].place(p);
      weights[point] = tables.rule[q].weight * size;
    }
  }
}

void PointLayout::give_frames(std::size_t pack, PackLaws& laws) const {
  laws.frames = &frames_[first_frames_[pack]];
  laws.is_curved =
      first_frames_[pack + 1] - first_frames_[pack] > std::size_t{kFrameWidth} * kPackSize;
}

PointLayout::AtPoints PointLayout::interpolate(const Run& run, std::span<const double> u,
                                               std::span<const double> low,
                                               bool with_slopes) const {
  AtPoints found{std::vector<double>(run.packs * points_each()), {}};
  if (with_slopes) found.slopes.resize(3 * found.values.size());
  PackValues x;
  for (std::size_t k = 0; k < run.packs; ++k) {
    const std::span<const Index> nodes = nodes_of(run.first + k);
    // Differences keep the digits of a small slope, and a constant stays exactly that.
    for (std::size_t n = 0; n < nodes.size(); ++n)
      x.of[n / kPackSize][n % kPackSize] =
          (u[nodes[n]] - u[nodes[n % kPackSize]]) + (low.empty() ? 0 : low[nodes[n]]);
    double* values = &found.values[k * points_each()];
    values_at_points(tables, x, values,
                     with_slopes ? &found.slopes[3 * k * points_each()] : nullptr);
    for (std::size_t n = 0; n < points_each(); ++n) values[n] += u[nodes[n % kPackSize]];
  }
  return found;
}

void PointLayout::add_computed(double factor, std::span<double> sums) const {
  const Halo& halo = system_.halo;
  if (!halo.is_spread()) {
    for (std::size_t k = 0; k < nodes_.size(); ++k) sums[nodes_[k]] += factor * loads_[k];
    return;
  }
  for (std::size_t k = 0; k < nodes_.size(); ++k)
    sums[nodes_[k]] += halo.owns(nodes_[k]) ? factor * loads_[k] : 0;
}

}  // namespace anisotet
