#include "remesh/store/metric_source.hpp"

#include <numeric>

#include "core/parallel.hpp"

namespace anisotet::remeshing {
namespace {

/// How far outside the background, in element heights, a point on a curved surface may lie
/// before a full search replaces the walk.
constexpr double kOverhang = 0.25;
/// Every rank holds all of a background with no more elements than this.
constexpr std::size_t kSmallBackground = 20000;
/// Of a rank's extent. Its borders move, and a new piece takes time.
constexpr double kCoverMargin = 0.1;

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
    : background_(background),
      interpolation_(interpolation),
      jumps_(team_of(background).any(!metric.sides.empty())) {
  varies_ = !find_constant_regions(metric);
  if (!varies_) return;
  parallel_for(metric.at_vertex.size(),
               [&](std::size_t v) { metric.at_vertex[v] = tensor_log(metric.at_vertex[v]); });
  parallel_for(metric.sides.size(),
               [&](std::size_t s) { metric.sides[s].tensor = tensor_log(metric.sides[s].tensor); });
  if (background.share) {
    spread_logarithm_ = std::move(metric);
  } else {
    sample_on(background, std::move(metric), std::move(neighbours));
  }
}

std::shared_ptr<const std::vector<Global>> MetricSource::cover(const Nodes& nodes,
                                                               const Bisection& planes) {
  Team& team = team_of(background_);
  const auto is_covered = [&](const Node& node) { return covered_->holds(node.point); };
  if (!varies_ || (covered_ && !team.any(!std::ranges::all_of(nodes.all, is_covered))))
    return piece_numbers_;
  Hull& hull = covered_.emplace(planes, team.rank());
  if (element_count(background_) <= kSmallBackground) {
    hull.hold_all();
  } else {
    for (const Node& node : nodes.all) hull.add(node.point);
    hull.widen(kCoverMargin);
  }
  locator_.reset();
  piece_ = {};
  logarithm_ = {};
  const Delivery delivery = anisotet::cover(background_, hull);
  piece_ = delivery.bare_mesh(background_);
  const Global first = team.before(own_tets(background_));
  piece_numbers_ =
      std::make_shared<std::vector<Global>>(delivery.on_tets([&](Index t) { return first + t; }));
  sample_on(piece_, delivery.metric(spread_logarithm_), {});
  return piece_numbers_;
}

void MetricSource::sample_on(const Mesh& mesh, MetricField logarithm, std::vector<Tet> neighbours) {
  sampled_ = &mesh;
  locator_.emplace(mesh, std::move(neighbours));
  logarithm_ = std::move(logarithm);
  if (!jumps_) return;
  first_sides_.clear();
  first_sides_.resize(logarithm_.at_vertex.size() + 1);
  for (const MetricField::Side& side : logarithm_.sides) ++first_sides_[side.vertex + 1];
  std::partial_sum(first_sides_.begin(), first_sides_.end(), first_sides_.begin());
}

bool MetricSource::find_constant_regions(const MetricField& metric) {
  // Nothing stands for a region in which it varies.
  using Tensors = std::map<int, std::optional<Sym3>>;
  const auto add = [](std::optional<Sym3>& same, const std::optional<Sym3>& more) {
    if (same && !(more && nearly_equal(*same, *more))) same.reset();
  };
  const Tensors found = reduce_over_tets(
      background_, Tensors{},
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
  const auto& [a, b, c, d] = sampled_->tets[tet];
  const auto at = [&](Index v) -> const Sym3& {
    for (Index s = jumps_ ? first_sides_[v] : 0; jumps_ && s < first_sides_[v + 1]; ++s) {
      if (logarithm_.sides[s].region == sampled_->regions[tet]) return logarithm_.sides[s].tensor;
    }
    return logarithm_.at_vertex[v];
  };
  return {at(a), at(b), at(c), at(d)};
}

double MetricSource::metric_volume() const {
  const auto density_in = [&](Index t) {
    if (const auto same = constant_.find(background_.regions[t]); same != constant_.end())
      return same->second.density;
    const MetricField& given = background_.share ? spread_logarithm_ : logarithm_;
    CornerLogarithms logs;
    for (int k = 0; k < 4; ++k) logs[k] = given.at(background_.tets[t][k], background_.regions[t]);
    return mean_density(
        {trace(logs[0]) / 2, trace(logs[1]) / 2, trace(logs[2]) / 2, trace(logs[3]) / 2},
        [&] { return logs; }, interpolation_);
  };
  return scale_ * std::sqrt(scale_) * sum_over_tets(background_, [&](std::size_t t) {
           return density_in(Index(t)) * volume(corners(background_, background_.tets[t]));
         });
}

}  // namespace anisotet::remeshing
