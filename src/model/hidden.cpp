#include "model/hidden.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/range_search.hpp"
#include "mesh/share.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// A peak is missed if it passes the samples by so many times their spread, and by the second
/// share of the part's range in the whole domain.
constexpr double kMissedSpreads = 2, kFaintShare = 1e-4;
/// An element that is no more than so many times as long as the peak is wide is left to the
/// estimate.
constexpr double kWidestSeen = 3;
constexpr int kWidthBisections = 12, kWidthHalvings = 40;

/// A sharp part at a time, and what it applies to.
struct Suspect {
  const SharpPart* part;
  double time;
  std::set<int> tags{};
};

template <class T>
void add_suspects(const Coefficient<T>& coefficient, int tag, std::vector<Suspect>& all) {
  for (const auto& part : coefficient.varies.sharp_parts) {
    auto known = std::ranges::find(all, part.get(), &Suspect::part);
    if (known == all.end()) known = all.insert(known, {part.get(), coefficient.time()});
    known->tags.insert(tag);
  }
}

/// How far a point can go one way and stay in a set. Infinity if it is still there at the reach.
double way_within(const std::function<bool(const Vec3&)>& holds, const Vec3& from, const Vec3& way,
                  double reach) {
  double inside = std::ldexp(reach, -kWidthHalvings);
  while (inside < reach && holds(from + 2 * inside * way)) inside *= 2;
  if (inside >= reach) return kInfinity;
  double step = inside;
  for (int k = 0; k < kWidthBisections; ++k)
    inside += holds(from + (inside + (step /= 2)) * way) ? step : 0;
  return inside;
}

/// The metric in which the chords of a set through a point are one long, from six of them.
Sym3 metric_of_chords(const std::function<bool(const Vec3&)>& holds, const Vec3& p, double reach) {
  const auto along = [&](const Vec3& way) {
    return std::pow(way_within(holds, p, way, reach) + way_within(holds, p, -way, reach), -2);
  };
  const double x = along({1, 0, 0}), y = along({0, 1, 0}), z = along({0, 0, 1});
  const Sym3 fitted{x, (along({1, 1, 0}) - x - y) / 2, (along({1, 0, 1}) - x - z) / 2,
                    y, (along({0, 1, 1}) - y - z) / 2, z};
  // A chord that leaves a corner of the set for good makes the fit indefinite.
  return map_eigenvalues(fitted, [](double value) { return std::max(value, 0.0); });
}

template <std::size_t N>
class PeakSearch {
 public:
  /// `across` has the neighbours of the tetrahedra.
  PeakSearch(const Mesh& mesh, const Suspect& suspect, std::span<const Tet> across = {})
      : mesh_(mesh),
        part_(*suspect.part),
        time_(suspect.time),
        extent_(bounding_box(mesh)),
        across_(across) {
    const std::vector<int>& tags = N == 4 ? mesh.regions : mesh.triangle_tags;
    elements_ = N == 4 ? first_elements(own_tets(mesh)) : own_cells(mesh, mesh.triangles);
    std::erase_if(elements_, [&](Index e) { return !suspect.tags.contains(tags[e]); });
    const auto [low, high] = part_.range(extent_, time_);
    faint_ = std::isfinite(high - low) ? kFaintShare * (high - low) : 0;
  }

  std::vector<HiddenPeak> run() const {
    std::vector<std::optional<Found>> found(elements_.size());
    parallel_for(
        found.size(), [&](std::size_t i) { found[i] = look_at(elements_[i]); }, kCostlyBlockSize);
    std::erase(found, std::nullopt);
    Team& team = team_of(mesh_);
    if (!team.any(!found.empty())) return {};
    const auto integral = [&](const auto& value) {
      return team.sum(parallel_sum(elements_.size(), [&](std::size_t i) {
        const auto p = corners_of_cell<N>(mesh_, elements_[i]);
        const double own = value(centroid(p));
        return std::isfinite(own) ? measure_of(p) * own : 0;
      }));
    };
    const double size = integral([&](const Vec3& p) { return std::abs(part_.whole(p, time_)); });
    const double measure = integral([](const Vec3&) { return 1.0; });
    std::vector<HiddenPeak> peaks;
    for (const std::optional<Found>& own : found) {
      if (!own) continue;
      const double amount = own->measure * own->excess;
      peaks.push_back(own->peak);
      peaks.back().share = std::max(amount > 0 ? amount / (size + amount) : 0,
                                    own->measure / measure * own->resistance);
    }
    return peaks;
  }

 private:
  struct Found {
    HiddenPeak peak;
    double measure, excess;  ///< Of the peak within the element, and of the whole formula there.
    double resistance;       ///< A dip of D holds back as its inverse rises.
  };

  static std::array<double, 2> sampled_range(const std::array<Vec3, N>& p,
                                             const std::function<double(const Vec3&)>& value) {
    std::array range{kInfinity, -kInfinity};
    for (const auto& point : rule_of_degree<N>(5)) {
      const double own = value(point.place(p));
      range = {std::min(range[0], own), std::max(range[1], own)};
    }
    return range;
  }

  std::optional<Found> look_at(Index element) const {
    auto p = corners_of_cell<N>(mesh_, element);
    // A jump may lie along a face.
    for (const Vec3 centre = centroid(p); Vec3 & corner : p) corner += 1e-6 * (centre - corner);
    const std::array<double, 2> possible = part_.range(box_of(p), time_);
    if (!(possible[1] - possible[0] > faint_)) return {};
    const std::array<double, 2> seen =
        sampled_range(p, [&](const Vec3& x) { return part_.value(x, time_); });
    for (const int side : {1, 0}) {
      const double sign = side == 1 ? 1 : -1;
      const Bounded height{
          [&](const Vec3& x) { return sign * (part_.value(x, time_) - seen[side]); },
          [&](const Bounds3& box) { return sign * (part_.range(box, time_)[side] - seen[side]); }};
      const double level = kMissedSpreads * (seen[1] - seen[0]) + faint_;
      if (const std::optional<Vec3> place = peak_above(level, p, height))
        return measured(element, p, *place, height);
    }
    return {};
  }

  /// A skin is thin only because the domain ends, so that none of its chords is short.
  Sym3 metric_of_skin(Index element, const std::array<Vec3, N>& p,
                      const std::function<bool(const Vec3&)>& holds) const {
    Sym3 metric;
    for (std::size_t k = 0; k < N; ++k) {
      const Vec3 centre = (double(N) * centroid(p) - p[k]) / (N - 1),
                 along = p[(k + 1) % N] - centre;
      const Vec3 normal =
          normalized(cross(along, N == 4 ? p[(k + 2) % N] - centre : cross(along, p[k] - centre)));
      const Vec3 up = dot(p[k] - centre, normal) * normal;
      const bool is_outer =
          N == 4 ? across_[element][k] == kNone : extent_.squared_distance(centre - 0.01 * up) > 0;
      if (!is_outer || !holds(centre)) continue;
      metric += std::pow(2 * way_within(holds, centre, up, 1), -2) / dot(up, up) * outer(normal);
    }
    return metric;
  }

  std::optional<Found> measured(Index element, const std::array<Vec3, N>& p, const Vec3& place,
                                const Bounded& height) const {
    const double half = height.value(place) / 2;
    const auto is_in_peak = [&](const Vec3& x) { return height.value(x) > half; };
    const Sym3 metric = metric_of_chords(is_in_peak, place, 4 * norm(box_of(p).size())) +
                        metric_of_skin(element, p, is_in_peak);
    HiddenPeak peak{{}, place, metric, 0, 0, &part_};
    Sym3 spread;
    for (std::size_t a = 0; a < N; ++a) {
      peak.vertices.push_back(N == 4 ? mesh_.tets[element][a] : mesh_.triangles[element][a]);
      for (std::size_t b = 0; b < a; ++b) {
        peak.length = std::max(peak.length, std::sqrt(quadratic(peak.metric, p[a] - p[b])));
        spread += 0.1 * outer(p[a] - p[b]);
      }
    }
    if (!(peak.length > kWidestSeen) || !std::isfinite(peak.length)) return {};
    double measure = measure_of(p);
    const Spectrum axes = spectrum(peak.metric);
    for (int k = N == 4 ? 0 : 1; k < 3; ++k)
      measure /= std::sqrt(1 + std::abs(axes.values[k]) * quadratic(spread, axes.vectors[k]));
    const double there = part_.whole(place, time_);
    const auto [least, most] =
        sampled_range(p, [&](const Vec3& x) { return part_.whole(x, time_); });
    if (!std::isfinite(there + least + most)) return {};
    return Found{std::move(peak), measure, std::max({there - most, least - there, 0.0}),
                 there > 0 && least > there ? least / there - 1 : 0};
  }

  const Mesh& mesh_;
  const SharpPart& part_;
  double time_, faint_ = 0;
  Bounds3 extent_;
  std::span<const Tet> across_;
  std::vector<Index> elements_;
};

}  // namespace

Variation sharp_variation(const Problem& problem) {
  Variation all;
  for_each_coefficient(problem, [&](const auto& coefficient, int, bool) {
    if (coefficient.varies.sharp_parts.empty()) return;
    all.in_space = true;
    all.in_time |= coefficient.varies.in_time;
  });
  return all;
}

std::vector<HiddenPeak> hidden_peaks(const Mesh& mesh, const Problem& problem, double least_share) {
  std::vector<Suspect> in_regions, on_surfaces;
  for_each_coefficient(problem, [&](const auto& coefficient, int tag, bool is_region) {
    add_suspects(coefficient, tag, is_region ? in_regions : on_surfaces);
  });
  std::vector<HiddenPeak> peaks;
  const std::vector<Tet> across = in_regions.empty() ? std::vector<Tet>() : tet_neighbours(mesh);
  for (const Suspect& suspect : in_regions)
    std::ranges::move(PeakSearch<4>(mesh, suspect, across).run(), std::back_inserter(peaks));
  for (const Suspect& suspect : on_surfaces)
    std::ranges::move(PeakSearch<3>(mesh, suspect).run(), std::back_inserter(peaks));
  double share = 0;
  for (const HiddenPeak& peak : peaks) share += peak.share;
  if (team_of(mesh).sum(share) < least_share) return {};
  const double count = team_of(mesh).sum(double(peaks.size()));
  std::erase_if(peaks,
                [&](const HiddenPeak& peak) { return peak.share < least_share / (2 * count); });
  return peaks;
}

}  // namespace anisotet
