#include "remeshing/remeshing_job.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/memory.hpp"
#include "mesh/share.hpp"
#include "metric/limits.hpp"

namespace anisotet {
namespace {

constexpr double kCountTolerance = 0.05;
/// The remesher's own factor on the metric may take sizes this far past hmin or hmax.
constexpr double kSizeSlack = 1.05;
constexpr int kMostCorrections = 3;

double miss(const Remesher& remesher, std::size_t wanted) {
  return double(element_count(remesher.mesh())) / double(wanted) - 1;
}

bool breaks_size_limits(double metric_scale, const SizeLimits& limits) {
  const double growth = 1 / std::sqrt(metric_scale);
  return (limits.hmax && growth > kSizeSlack) || (limits.hmin && growth * kSizeSlack < 1);
}

/// Whether the limit that sets every size is the one that makes the count miss by this share.
bool explains(SizedMetric::Obstacle obstacle, double share) {
  if (obstacle == SizedMetric::Obstacle::curvature) return share > 0;
  return obstacle == (share > 0 ? SizedMetric::Obstacle::hmax : SizedMetric::Obstacle::hmin);
}

std::string cause_of_miss(SizedMetric::Obstacle obstacle, double share, const SizeLimits& limits,
                          bool has_grown) {
  if (explains(obstacle, share)) {
    if (obstacle == SizedMetric::Obstacle::curvature)
      return "the curvature of its surfaces, with any hmax, allows no fewer; raise the surface "
             "tolerance";
    return share > 0 ? fmt::format("hmax = {} allows no fewer; raise it", limits.hmax.value_or(0))
                     : fmt::format("hmin = {} allows no more; lower it", limits.hmin.value_or(0));
  }
  if (share > 0 && has_grown) {
    return "the remesher could not steer to it among these surfaces; ask for another count, or "
           "give size limits that suit the domain";
  }
  if (share > 0) {
    return "its surfaces and any frozen parts allow no fewer; ask for more elements, freeze less "
           "or raise the surface tolerance";
  }
  return "frozen parts or the shape of the domain allow no closer count";
}

void require_known_tags(const std::vector<int>& wanted, const Mesh& mesh,
                        const std::vector<int>& tags, std::string_view kind) {
  if (wanted.empty()) return;
  const std::set<int> known = present(mesh, tags);
  for (const int tag : wanted) {
    if (known.contains(tag)) continue;
    throw InputError(
        fmt::format("there is no {} {} to freeze; the mesh has: {}", kind, tag,
                    known.empty() ? "none" : fmt::format("{}", fmt::join(known, ", "))));
  }
}

}  // namespace

double metric_volume_for(std::size_t elements) {
  return double(elements) / elements_for_metric_volume(1);
}

void require_valid(const SurfaceOptions& surfaces, const Mesh& mesh) {
  if (!(surfaces.sharp_angle >= 0 && surfaces.sharp_angle <= 180)) {
    throw InputError(
        fmt::format("the sharp angle is {}; give one from 0 to 180 degrees", surfaces.sharp_angle));
  }
  if (surfaces.tolerance && !(*surfaces.tolerance >= 0 && std::isfinite(*surfaces.tolerance))) {
    throw InputError(fmt::format("the surface tolerance is {}; give a length, or leave it out",
                                 *surfaces.tolerance));
  }
  if (surfaces.smooth && (surfaces.exact || surfaces.tolerance == 0.0)) {
    throw InputError(
        "surfaces cannot be both smooth and exact; leave one out, and give a tolerance above zero");
  }
  require_valid(surfaces.local, mesh);
  require_known_tags(surfaces.frozen_surfaces, mesh, mesh.triangle_tags, "surface");
  require_known_tags(surfaces.frozen_regions, mesh, mesh.regions, "region");
}

std::optional<std::string> run_job(Remesher& remesher, MetricField& metric, RemeshingJob job) {
  const std::size_t wanted = job.goal.elements, at_start = element_count(remesher.mesh());
  Sizing sizing{job.limits,     metric_volume_for(wanted),
                job.keep_shape, job.goal.interpolation,
                job.local,      job.curvature.empty() ? remesher.curvature_sizes() : job.curvature};
  Stopwatch watch;
  SizedMetric sized = apply_sizing(remesher.mesh(), metric, sizing);
  remesher.effort().charge("size limits", watch.lap());
  require_memory_for(elements_for_metric_volume(sized.volume), job.bytes_per_element);
  const bool limited = sized.obstacle != SizedMetric::Obstacle::none;
  if (limited) job.goal.elements = 0;
  job.goal.metric_volume = sized.volume;
  const double scale = remesher.adapt(metric, job.goal).metric_scale;
  if (wanted == 0) return {};

  // Where surfaces make the count differ from the estimate, find the factor under the limits again.
  const auto can_come_closer = [&] {
    const double share = miss(remesher, wanted);
    return std::abs(share) > kCountTolerance && !explains(sized.obstacle, share);
  };
  bool again = limited ? can_come_closer() : breaks_size_limits(scale, job.limits);
  sizing.curvature = {};  // It is in the metric now, and its vertices are gone.
  sized.volume *= std::pow(scale, 1.5);
  job.goal.elements = 0;
  for (int pass = 0; again && !job.goal.draft && pass < kMostCorrections; ++pass) {
    sizing.volume = sized.volume / (1 + miss(remesher, wanted));
    sized = apply_sizing(remesher.mesh(), metric, sizing);
    job.goal.metric_volume = sized.volume;
    remesher.adapt(metric, job.goal);
    again = can_come_closer();
  }

  const double share = miss(remesher, wanted);
  if (std::abs(share) <= kCountTolerance) return {};
  // The mesh that it began with proves that the surfaces need no more than that.
  const bool has_grown = miss(remesher, at_start) > kCountTolerance;
  return fmt::format("the mesh has {} elements, not the {} asked for: {}",
                     element_count(remesher.mesh()), wanted,
                     cause_of_miss(sized.obstacle, share, job.limits, has_grown));
}

}  // namespace anisotet
