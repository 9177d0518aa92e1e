#include "remesh/store/metric_source.hpp"

#include <set>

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

MetricSource::MetricSource(const Mesh& background, MetricField metric,
                           SizeInterpolation interpolation)
    : background_(background), interpolation_(interpolation) {
  find_constant_regions(metric);
  if (!locator_) return;
  logarithm_ = std::move(metric);
  parallel_for(logarithm_.at_vertex.size(), [&](std::size_t v) {
    logarithm_.at_vertex[v] = tensor_log(logarithm_.at_vertex[v]);
  });
  for (auto& side : logarithm_.sides) side.tensor = tensor_log(side.tensor);
}

void MetricSource::find_constant_regions(const MetricField& metric) {
  std::set<int> varying;
  for (std::size_t t = 0; t < background_.tets.size(); ++t) {
    const int region = background_.regions[t];
    if (varying.contains(region)) continue;
    const Tet& tet = background_.tets[t];
    if (!constant_.contains(region)) {
      constant_[region] = side_metric(metric.at(tet[0], region), region);
    }
    const SideMetric& first = constant_[region];
    bool same = true;
    for (const Index v : tet) same = same && nearly_equal(first.tensor, metric.at(v, region));
    if (same) continue;
    varying.insert(region);
    constant_.erase(region);
  }
  if (!varying.empty()) locator_.emplace(background_);
}

SideMetric MetricSource::at(const Vec3& p, int region, Index& hint) const {
  if (const auto same = constant_.find(region); same != constant_.end()) {
    return scaled(same->second, scale_);
  }
  const Location place = locator_->locate(p, hint, region, kOverhang);
  hint = place.tet;
  return side_metric(scale_ * interpolate(logarithms_at(hint), place.weights, interpolation_),
                     region);
}

CornerLogarithms MetricSource::logarithms_at(Index tet) const {
  CornerLogarithms found;
  for (int k = 0; k < 4; ++k)
    found[k] = logarithm_.at(background_.tets[tet][k], background_.regions[tet]);
  return found;
}

double MetricSource::metric_volume() const {
  const auto density_in = [&](Index t) {
    if (const auto same = constant_.find(background_.regions[t]); same != constant_.end())
      return same->second.density;
    const CornerLogarithms logs = logarithms_at(t);
    return mean_density(
        {trace(logs[0]) / 2, trace(logs[1]) / 2, trace(logs[2]) / 2, trace(logs[3]) / 2},
        [&] { return logs; }, interpolation_);
  };
  return scale_ * std::sqrt(scale_) * parallel_sum(background_.tets.size(), [&](std::size_t t) {
           return density_in(Index(t)) * volume(corners(background_, background_.tets[t]));
         });
}

}  // namespace anisotet::remeshing
