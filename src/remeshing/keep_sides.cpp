#include "remeshing/keep_sides.hpp"

#include <algorithm>

namespace anisotet {
namespace {

constexpr double kAcceptedSideError = 0.018;
/// Tolerances of the cut, as shares of a side's depth. The first leaves room for good elements,
/// and mostly does; the second is a bound on the error.
constexpr std::array kSharesOfDepth{0.1, 0.015};
/// A body with a depth below this many facets is too coarsely sampled for a smooth fit.
constexpr double kLeastSmoothDepth = 0.7;

/// The cut is its facets, within this distance at most. All other surfaces stay as they were.
SurfaceOptions with_faceted_cut(SurfaceOptions surfaces, const SideVolumes& sides,
                                double distance) {
  if (std::exchange(surfaces.smooth, false)) surfaces.smooth_between = sides.other_surfaces();
  const auto is_cut = [&](const LocalLimits& local) {
    return local.dimension == 2 && local.tag == sides.tag();
  };
  std::optional<double> asked;
  for (const LocalLimits& local : surfaces.local) {
    if (local.surface_tolerance && (local.dimension == 3 || is_cut(local)))
      asked = std::min(asked.value_or(kInfinity), *local.surface_tolerance);
  }
  distance = std::min(distance, asked.value_or(surfaces.tolerance.value_or(kInfinity)));
  surfaces.local.push_back({.dimension = 2, .tag = sides.tag(), .surface_tolerance = distance});
  return surfaces;
}

}  // namespace

std::optional<std::string> run_job_keeping_sides(Remesher& remesher, MetricField& metric,
                                                 RemeshingJob job, const Mesh& mesh,
                                                 const SurfaceOptions& surfaces,
                                                 const SideVolumes& sides) {
  // The default tolerance of facets keeps every region's volume.
  const bool may_move = surfaces.smooth || surfaces.tolerance || !surfaces.local.empty();
  if (!may_move || surfaces.exact || sides.depth() == kInfinity)
    return run_job(remesher, metric, job);

  Stopwatch watch;
  double seconds = 0;
  const MetricField asked = metric;
  job.curvature = remesher.curvature_sizes();
  std::optional<std::string> warning;
  const auto keeps_sides = [&] {
    metric = asked;
    warning = run_job(remesher, metric, job);
    return sides.error_in(remesher.mesh()) <= kAcceptedSideError;
  };
  const bool is_thin = sides.depth() < kLeastSmoothDepth * sides.facet_size();
  if (!is_thin && keeps_sides()) return warning;
  for (const double share : kSharesOfDepth) {
    seconds += watch.lap();
    remesher = Remesher(mesh, with_faceted_cut(surfaces, sides, share * sides.depth()));
    remesher.effort().charge("earlier attempts", seconds);
    if (keeps_sides()) break;
  }
  return warning;
}

}  // namespace anisotet
