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

MetricSource::MetricSource(const Mesh& background, MetricField metric,
                           SizeInterpolation interpolation, std::vector<Tet> neighbours)
    : background_(background), interpolation_(interpolation), jumps_(!metric.sides.empty()) {
  if (find_constant_regions(metric)) return;
  locator_.emplace(background_, std::move(neighbours));
  logarithm_ = std::move(metric);
  parallel_for(logarithm_.at_vertex.size(), [&](std::size_t v) {
    logarithm_.at_vertex[v] = tensor_log(logarithm_.at_vertex[v]);
  });
  if (!jumps_) return;
  std::vector<MetricField::Side>& sides = logarithm_.sides;
  parallel_for(sides.size(), [&](std::size_t s) { sides[s].tensor = tensor_log(sides[s].tensor); });
  first_sides_.resize(logarithm_.at_vertex.size() + 1);
  for (const MetricField::Side& side : sides) ++first_sides_[side.vertex + 1];
  std::partial_sum(first_sides_.begin(), first_sides_.end(), first_sides_.begin());
}

bool MetricSource::find_constant_regions(const MetricField& metric) {
  // Nothing stands for a region in which it varies.
  using Tensors = std::map<int, std::optional<Sym3>>;
  const auto add = [](std::optional<Sym3>& same, const std::optional<Sym3>& more) {
    if (same && !(more && nearly_equal(*same, *more))) same.reset();
  };
  const Tensors found = parallel_reduce(
      background_.tets.size(), Tensors{},
      [&](Tensors& tensors, std::size_t t) {
        const int region = background_.regions[t];
        const Tet& tet = background_.tets[t];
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
  const Location place =
      locator_->locate(p, hint, jumps_ ? std::optional(region) : std::nullopt, kOverhang);
  hint = place.tet;
  return side_metric(scale_ * interpolate(logarithms_at(hint), place.weights, interpolation_),
                     region);
}

CornerLogarithms MetricSource::logarithms_at(Index tet) const {
  const auto& [a, b, c, d] = background_.tets[tet];
  const auto at = [&](Index v) -> const Sym3& {
    for (Index s = jumps_ ? first_sides_[v] : 0; jumps_ && s < first_sides_[v + 1]; ++s) {
      if (logarithm_.sides[s].region == background_.regions[tet]) return logarithm_.sides[s].tensor;
    }
    return logarithm_.at_vertex[v];
  };
  return {at(a), at(b), at(c), at(d)};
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
