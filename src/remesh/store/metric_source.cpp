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

MetricSource::MetricSource(const Mesh& background, MetricField metric) : background_(background) {
  find_constant_regions(metric);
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
  Sym3 log;
  for (int k = 0; k < 4; ++k) {
    log += place.weights[k] * logarithm_.at(background_.tets[hint][k], region);
  }
  return side_metric(scale_ * tensor_exp(log), region);
}

double MetricSource::metric_volume() const {
  // The four-point rule of degree two.
  constexpr double kNear = 0.5854101966249685, kFar = 0.1381966011250105;
  return scale_ * std::sqrt(scale_) * parallel_sum(background_.tets.size(), [&](std::size_t t) {
           const Tet& tet = background_.tets[t];
           std::array<double, 4> log{};
           for (int k = 0; k < 4; ++k)
             log[k] = trace(logarithm_.at(tet[k], background_.regions[t]));
           const double sum = log[0] + log[1] + log[2] + log[3];
           double density = 0;
           for (const double own : log)
             density += std::exp((kFar * sum + (kNear - kFar) * own) / 2);
           return density / 4 * volume(corners(background_, tet));
         });
}

}  // namespace anisotet::remeshing
