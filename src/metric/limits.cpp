#include "metric/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "metric/curvature_limits.hpp"
#include "metric/gradation.hpp"
#include "metric/local_limits.hpp"
#include "metric/root.hpp"
#include "metric/tensors.hpp"

namespace anisotet {
namespace {

double smallest_eigenvalue(const Sym3& tensor) { return 1 / largest_eigenvalue(inverse(tensor)); }

Sym3 limit_sizes(const Sym3& tensor, const EigenvalueRange& range, bool keep_shape) {
  const bool too_long = range.low > 0 && !is_positive_definite(tensor - isotropic(range.low));
  const bool too_short =
      range.high < kInfinity && !is_positive_definite(isotropic(range.high) - tensor);
  if (!too_long && !too_short) return tensor;
  if (!keep_shape) {
    return map_eigenvalues(tensor, [&](double v) { return std::clamp(v, range.low, range.high); });
  }
  const double for_hmax = std::max(1.0, range.low / smallest_eigenvalue(tensor));
  return std::min(for_hmax, range.high / largest_eigenvalue(tensor)) * tensor;
}

/// The logarithms of the factors beyond which hmax or hmin sets every size.
std::pair<double, double> effective_factors(Team& team, std::span<const Sym3> metric,
                                            const EigenvalueRange& range) {
  double smallest = kInfinity, largest = 0;
  for (const Sym3& tensor : metric) {
    smallest = std::min(smallest, 1 / trace(inverse(tensor)));
    largest = std::max(largest, trace(tensor));
  }
  return {std::log(range.low / team.max(largest)), std::log(range.high / team.min(smallest))};
}

/// Applies the limits to multiples of one metric.
class Limiter {
 public:
  Limiter(const Mesh& whole, const SidedMesh& sides, const Sizing& sizing,
          std::span<const Sym3> metric)
      : range_(sizing.limits),
        local_(local_ranges(whole, sides, sizing.limits, sizing.local)),
        curvature_(sides, sizing, metric),
        aspect_(sizing.limits.aspect),
        keep_shape_(sizing.keep_shape) {
    if (sizing.limits.gradation) gradation_.emplace(sides, *sizing.limits.gradation, keep_shape_);
  }

  /// `from` may be `to`.
  void apply(const std::vector<Sym3>& from, double factor, std::vector<Sym3>& to) const {
    clamp(from, factor, to);
    if (curvature_.apply(to)) clamp(to, 1, to);
    if (!gradation_) return;
    gradation_->apply(to);
    clamp(to, 1, to);  // Intersecting tensors can take them a little past the limits again.
  }

 private:
  void clamp(const std::vector<Sym3>& from, double factor, std::vector<Sym3>& to) const {
    parallel_for(from.size(), [&](std::size_t v) {
      const Sym3 shape = aspect_ ? limit_aspect(from[v], *aspect_) : from[v];
      to[v] = limit_sizes(factor * shape, local_.empty() ? range_ : local_[v], keep_shape_);
    });
  }

  EigenvalueRange range_;
  std::vector<EigenvalueRange> local_;
  CurvatureLimits curvature_;
  std::optional<double> aspect_;
  bool keep_shape_;
  std::optional<Gradation> gradation_;
};

/// The factor must be found with the limits applied: they can change the volume many times over.
SizedMetric scale_to_volume(const Mesh& mesh, const Limiter& limiter, const Sizing& sizing,
                            std::vector<Sym3>& metric) {
  constexpr double kVolumeTolerance = 0.01;
  const std::vector<Sym3> unscaled = metric;
  SizedMetric sized;
  const auto excess = [&](double log_factor) {
    limiter.apply(unscaled, std::exp(log_factor), metric);
    sized.volume = metric_volume(mesh, metric, sizing.interpolation);
    return std::log(sized.volume / sizing.volume);
  };
  Team& team = team_of(mesh);
  const bool is_flat = !team.any(!sizing.curvature.empty());
  const auto [by_hmax, high] = effective_factors(team, unscaled, EigenvalueRange(sizing.limits));
  // Beyond the mesh's own extent, only curvature sets any size.
  const SizeLimits extent{{}, norm(bounding_box(mesh).size()), {}, {}};
  const double low =
      is_flat ? by_hmax
              : std::max(by_hmax, effective_factors(team, unscaled, EigenvalueRange(extent)).first);
  const double start =
      std::log(sizing.volume / metric_volume(mesh, unscaled, sizing.interpolation)) / 1.5;
  const double found = find_root(excess, {start, 1.5, kVolumeTolerance, low, high});
  if (found <= low && sized.volume > sizing.volume)
    sized.obstacle = is_flat ? SizedMetric::Obstacle::hmax : SizedMetric::Obstacle::curvature;
  if (found >= high && sized.volume < sizing.volume) sized.obstacle = SizedMetric::Obstacle::hmin;
  return sized;
}

void require_above(const std::optional<double>& value, double floor, const char* name,
                   const char* meaning) {
  if (!value || (*value > floor && std::isfinite(*value))) return;
  throw InputError(fmt::format("{} is {}; give {}, or leave it out", name, *value, meaning));
}

}  // namespace

void require_valid(const SizeLimits& limits) {
  require_above(limits.hmin, 0, "hmin", "a length above zero");
  require_above(limits.hmax, 0, "hmax", "a length above zero");
  require_above(limits.gradation, 1, "gradation", "a ratio above 1, such as 1.5");
  require_above(limits.aspect, std::nextafter(1.0, 0.0), "the aspect limit",
                "a ratio of 1 or more");
  if (limits.hmin && limits.hmax && *limits.hmin > *limits.hmax) {
    throw InputError(fmt::format("hmin ({}) is larger than hmax ({}); lower hmin or raise hmax",
                                 *limits.hmin, *limits.hmax));
  }
}

void require_valid(std::span<const LocalLimits> local, const Mesh& mesh) {
  for (const LocalLimits& own : local) {
    if (own.dimension != 2 && own.dimension != 3) {
      throw InputError(
          fmt::format("local limits have the dimension {}; give 3 for a region or 2 for a surface",
                      own.dimension));
    }
    const std::string owner =
        fmt::format("{} {}", own.dimension == 3 ? "region" : "surface", own.tag);
    if (!present(mesh, own.dimension == 3 ? mesh.regions : mesh.triangle_tags).contains(own.tag)) {
      throw InputError(fmt::format("there are local limits for {}, which the mesh lacks", owner));
    }
    try {
      require_valid(SizeLimits{own.hmin, own.hmax, {}, {}});
      require_above(own.surface_tolerance, 0, "the surface tolerance", "a length above zero");
    } catch (const InputError& error) {
      throw InputError(fmt::format("for {}, {}", owner, error.what()));
    }
  }
}

double metric_volume(const Mesh& mesh, std::span<const Sym3> metric, SizeInterpolation kind) {
  std::vector<double> logs(metric.size());
  parallel_for(logs.size(), [&](std::size_t v) { logs[v] = std::log(determinant(metric[v])) / 2; });
  return sum_over_tets(mesh, [&](std::size_t t) {
    const Tet& tet = mesh.tets[t];
    const auto logarithms = [&] {
      CornerLogarithms found;
      for (int k = 0; k < 4; ++k) found[k] = tensor_log(metric[tet[k]]);
      return found;
    };
    return volume(corners(mesh, tet)) *
           mean_density({logs[tet[0]], logs[tet[1]], logs[tet[2]], logs[tet[3]]}, logarithms, kind);
  });
}

Sym3 limit_aspect(const Sym3& tensor, double aspect) {
  const double floor = largest_eigenvalue(tensor) / (aspect * aspect);
  if (is_positive_definite(tensor - isotropic((1 - 1e-9) * floor))) return tensor;
  return map_eigenvalues(tensor, [&](double value) { return std::max(value, floor); });
}

SizedMetric apply_sizing(const Mesh& mesh, MetricField& metric, const Sizing& sizing) {
  const SidedMesh sides(mesh, {},
                        team_of(mesh).any(!metric.sides.empty()) ||
                            std::ranges::count(sizing.local, 3, &LocalLimits::dimension) > 0);
  std::vector<Sym3> tensors = sides.unpack(std::move(metric));
  const Limiter limiter(mesh, sides, sizing, tensors);
  SizedMetric sized;
  if (sizing.volume > 0) {
    sized = scale_to_volume(sides.mesh(), limiter, sizing, tensors);
  } else {
    limiter.apply(tensors, 1, tensors);
    sized.volume = metric_volume(sides.mesh(), tensors, sizing.interpolation);
  }
  metric = sides.pack(std::move(tensors));
  return sized;
}

}  // namespace anisotet
