#include "remesh/store/metric_source.hpp"

#include <numeric>

#include "core/parallel.hpp"

namespace anisotet::remeshing {
namespace {

/// How far outside the background, in element heights, a point on a curved surface may lie
/// before a full search replaces the walk.
constexpr double kOverhang = 0.25;

}  // namespace

bool nearly_equal(const Sym3& a, const Sym3& b) {
  const Sym3 d = a - b;
  const auto small = [](double change, double p, double q) {
    return change * change <= 1e-20 * p * q;
  };
  return small(d.xx, a.xx, a.xx) && small(d.yy, a.yy, a.yy) && small(d.zz, a.zz, a.zz) &&
         small(d.xy, a.xx, a.yy) && small(d.xz, a.xx, a.zz) && small(d.yz, a.yy, a.zz);
}

MetricSource::MetricSource(Mesh& background, MetricField metric, SizeInterpolation interpolation,
                           std::vector<Tet> neighbours)
    : interpolation_(interpolation), jumps_(team_of(background).any(!metric.sides.empty())) {
  const bool varies = !find_constant_regions(background, metric);
  if (!constant_.empty()) {
    constant_volume_ = sum_over_tets(background, [&](std::size_t t) {
      const auto same = constant_.find(background.regions[t]);
      return same == constant_.end()
                 ? 0
                 : same->second.density * volume(corners(background, background.tets[t]));
    });
  }
  if (!varies) return;
  parallel_for(metric.at_vertex.size(),
               [&](std::size_t v) { metric.at_vertex[v] = tensor_log(metric.at_vertex[v]); });
  parallel_for(metric.sides.size(),
               [&](std::size_t s) { metric.sides[s].tensor = tensor_log(metric.sides[s].tensor); });
  background_.emplace(background, std::move(metric), std::move(neighbours));
}

bool MetricSource::find_constant_regions(const Mesh& mesh, const MetricField& metric) {
  // Nothing stands for a region in which it varies.
  using Tensors = std::map<int, std::optional<Sym3>>;
  const auto add = [](std::optional<Sym3>& same, const std::optional<Sym3>& more) {
    if (same && !(more && nearly_equal(*same, *more))) same.reset();
  };
  const Tensors found = reduce_over_tets(
      mesh, Tensors{},
      [&](Tensors& tensors, std::size_t t) {
        const int region = mesh.regions[t];
        const Tet& tet = mesh.tets[t];
        auto known = tensors.find(region);
        if (known == tensors.end())
          known = tensors.emplace(region, metric.at(tet[0], region)).first;
        for (int k = 0; k < 4 && known->second; ++k) add(known->second, metric.at(tet[k], region));
      },
      [&](Tensors& tensors, const Tensors& more) {
        for (const auto& [region, tensor] : more)
          add(tensors.try_emplace(region, tensor).first->second, tensor);
      });
  for (const auto& [region, tensor] : found) {
    if (tensor) constant_[region] = side_metric(*tensor, region);
  }
  return constant_.size() == found.size();
}

SideMetric MetricSource::at(const Vec3& p, int region, Index& hint) const {
  const SideMetric given = as_given_at(p, region, hint);
  if (least_size_ == 0) return given;
  const double most = 1 / (least_size_ * least_size_);
  return side_metric(
      map_eigenvalues(given.tensor, [&](double value) { return std::min(value, most); }), region);
}

SideMetric MetricSource::as_given_at(const Vec3& p, int region, Index& hint) const {
  if (const auto same = constant_.find(region); same != constant_.end()) {
    return scaled(same->second, scale_);
  }
  const Location place = background_->locator().locate(
      p, hint, jumps_ ? std::optional(region) : std::nullopt, kOverhang);
  hint = place.tet;
  return side_metric(
      scale_ * interpolate(background_->logarithms_at(hint), place.weights, interpolation_),
      region);
}

double MetricSource::metric_volume() const {
  double varying = 0;
  if (background_) {
    const Mesh& mesh = background_->mesh();
    varying = sum_over_tets(mesh, [&](std::size_t t) {
      if (constant_.contains(mesh.regions[t])) return 0.0;
      const CornerLogarithms logs = background_->logarithms_at(Index(t));
      return volume(corners(mesh, mesh.tets[t])) *
             mean_density(
                 {trace(logs[0]) / 2, trace(logs[1]) / 2, trace(logs[2]) / 2, trace(logs[3]) / 2},
                 [&] { return logs; }, interpolation_);
    });
  }
  return scale_ * std::sqrt(scale_) * (constant_volume_ + varying);
}

}  // namespace anisotet::remeshing
