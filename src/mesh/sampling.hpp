#pragma once

#include <cmath>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "mesh/elements.hpp"

namespace anisotet {

inline double measure_of(const std::array<Vec3, 4>& p) { return volume(p); }
inline double measure_of(const std::array<Vec3, 3>& p) { return norm(area_vector(p)); }

/// Enough points to find a share of 1e-5.
inline constexpr double kUsualSamples = 3e5;

/// Calls visit(point) for so many random points of a simplex, spread evenly.
template <std::size_t N, class Visit>
void for_each_sample(const std::array<Vec3, N>& p, int samples, std::size_t seed,
                     const Visit& visit) {
  const Vec3 centre = centroid(p);
  Random random(seed);
  for (int sample = 0; sample < samples; ++sample) {
    Vec3 offset;
    double total = 0;
    for (const Vec3& corner : p) {
      // Exponential weights give an even spread. The floor keeps points off the faces.
      const double weight = 1e-5 - std::log(1 - random.uniform());
      offset += weight * (corner - centre);
      total += weight;
    }
    visit(centre + offset / total);
  }
}

/// The share of the volume or area of `count` simplices on each rank in which holds(i, centre,
/// point), from at least one point in each.
template <class Corners, class Holds>
double sampled_share(Team& team, std::size_t count, const Corners& corners_of, const Holds& holds) {
  const double whole =
      team.sum(parallel_sum(count, [&](std::size_t i) { return measure_of(corners_of(i)); }));
  const double found = parallel_sum(count, [&](std::size_t i) {
    const auto p = corners_of(i);
    const Vec3 centre = centroid(p);
    const double size = measure_of(p);
    const int samples = 1 + static_cast<int>(kUsualSamples * size / whole);
    int hits = 0;
    for_each_sample(p, samples, i,
                    [&](const Vec3& point) { hits += int{holds(i, centre, point)}; });
    return size * hits / samples;
  });
  return whole > 0 ? team.sum(found) / whole : 0;
}

template <class Holds>
double sampled_volume_share(const Mesh& mesh, const Holds& holds) {
  return sampled_share(
      team_of(mesh), own_tets(mesh), [&](std::size_t t) { return corners(mesh, mesh.tets[t]); },
      holds);
}

}  // namespace anisotet
