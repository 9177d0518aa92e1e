#include "reservoir/horizons/scattered.hpp"

#include <fmt/core.h>

#include <numbers>

#include "core/parallel.hpp"
#include "reservoir/horizons/plan_search.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {
namespace {

constexpr std::size_t kFewestFitted = 12, kMostFitted = 192;
/// Points lie along one line if their variance across it is below this share of that along it.
constexpr double kLeastBreadth = 0.03;
/// As multiples of the points' mean spacing: how far a horizon is continued beyond them, and the
/// radius of a hole among them that gets a warning.
constexpr double kFarthestBeyond = 2.5, kWidestHole = 3;

/// The weighted mean and covariance of points.
struct Spread {
  Vec3 mean;
  Sym3 moments;
  double weight = 0;

  void add(const Vec3& p, double own) {
    if (own == 0) return;
    moments += weight * own / (weight + own) * outer(p - mean);
    weight += own;
    mean += own / weight * (p - mean);
  }
  /// Zero on a line, and a quarter for a round cloud.
  double breadth() const {
    return (moments.xx * moments.yy - moments.xy * moments.xy) /
           std::pow(moments.xx + moments.yy, 2);
  }
  /// The plane's height at the origin. It is level in a direction of which the points say nothing.
  double fitted() const {
    const double ridge = 1e-9 * (moments.xx + moments.yy);
    if (ridge == 0) return mean.z;
    const double xx = moments.xx + ridge, yy = moments.yy + ridge, xy = moments.xy;
    return mean.z - (mean.x * (yy * moments.xz - xy * moments.yz) +
                     mean.y * (xx * moments.yz - xy * moments.xz)) /
                        (xx * yy - xy * xy);
  }
};

double fitted_height(const std::vector<Vec3>& points, const PlanSearch& search, const Vec3& p) {
  // Picks along seismic lines or contours need those of the next line too.
  for (std::size_t count = kFewestFitted;; count *= 2) {
    const auto near = search.nearest(p, count);
    const double reach = near.back().first * (near.size() == count ? 1.01 : 2);
    if (near[0].first < 1e-6 * reach) return points[near[0].second].z;
    Spread weighted, tapered;
    for (const auto& [distance, i] : near) {
      weighted.add(points[i] - p, std::pow(reach / distance - 1, 2));
      tapered.add(points[i] - p, reach - distance);
    }
    if (tapered.breadth() > kLeastBreadth || near.size() < count || count >= kMostFitted)
      return weighted.fitted();
  }
}

bool is_surrounded(const std::vector<Vec3>& points, const Vec3& p, double slack) {
  std::vector<double> angles;
  for (const Vec3& q : points) {
    if (norm(in_plan(q - p)) < slack) return true;
    angles.push_back(std::atan2(q.y - p.y, q.x - p.x));
  }
  std::ranges::sort(angles);
  angles.push_back(angles[0] + 2 * std::numbers::pi);
  return std::ranges::adjacent_find(angles, [](double a, double b) {
           return b - a > std::numbers::pi + 1e-3;
         }) == angles.end();
}

/// Those with heights, each once, in the box's own axes.
std::vector<Vec3> distinct_points(const HeightPoints& given, const Bounds3& box, const Turn& turn) {
  const std::vector<Vec3> own = turn.inverse().places(given.points);
  std::vector<std::size_t> order(own.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t k) { return std::pair{own[k].x, own[k].y}; });
  std::vector<Vec3> points;
  for (std::size_t n = 0; n < order.size(); ++n) {
    const Vec3& p = own[order[n]];
    if (n > 0 && in_plan(p) == in_plan(own[order[n - 1]])) {
      require_one_height(given, order[n - 1], order[n]);
    } else if (!std::isnan(p.z)) {
      points.push_back(p);
    } else if (box.squared_distance({p.x, p.y, box.min.z}) == 0) {
      refuse_gap(given, given.lines[order[n]], given.points[order[n]]);
    }
  }
  return points;
}

void check_reach(HeightPoints& given, const std::vector<Vec3>& points, const PlanSearch& search,
                 const Bounds3& box, const Turn& turn, double spacing) {
  bool has_warned = false;
  for (const Vec3& corner : side_outline(box, kBoxSides - 1)) {
    if (is_surrounded(points, corner, 1e-3 * spacing)) continue;
    const double distance = search.nearest(corner, 1)[0].first;
    const Vec3 place = turn.place(corner);
    const std::string fault = fmt::format(
        "its points end {:.3g} short of the reservoir's corner at x = {:.9g}, y = {:.9g}", distance,
        place.x, place.y);
    if (distance > kFarthestBeyond * spacing)
      given.source.fail(0, fault + "; add some there, or make the box smaller");
    if (!std::exchange(has_warned, true))
      given.source.warn(0, fault + ", so their slope is continued; add some beyond it");
  }
}

}  // namespace

HeightGrid grid_from_scattered(HeightPoints& given, const Bounds3& box, const Turn& turn) {
  const std::vector<Vec3> points = distinct_points(given, box, turn);
  Spread all;
  for (const Vec3& p : points) all.add(p, 1);
  if (points.size() < 3 || !(all.breadth() > 1e-8))
    given.source.fail(0, "its heights lie along one line at most; give points all over the box");
  const Vec3 extent = box_around(points).size();
  const double spacing = std::sqrt(extent.x * extent.y / double(points.size()));
  const PlanSearch search(points);
  check_reach(given, points, search, box, turn, spacing);

  HeightGrid grid{turn, {}, {}};
  for (int axis = 0; axis < 2; ++axis) {
    const double low = component(box.min, axis), high = component(box.max, axis);
    const int cells = int(std::clamp(4 * (high - low) / spacing, 100.0, 400.0));
    for (int k = 0; k <= cells; ++k)
      grid.lines[axis].push_back(std::lerp(low, high, double(k) / cells));
  }
  const std::size_t columns = grid.lines[1].size();
  const auto place_of = [&](std::size_t n) {
    return Vec3{grid.lines[0][n / columns], grid.lines[1][n % columns], 0};
  };
  grid.heights.resize(grid.lines[0].size() * columns);
  std::vector<double> distances(grid.heights.size());
  parallel_for(grid.heights.size(), [&](std::size_t n) {
    grid.heights[n] = fitted_height(points, search, place_of(n));
    distances[n] = search.nearest(place_of(n), 1)[0].first;
  });
  if (const auto most = std::ranges::max_element(distances); *most > kWidestHole * spacing) {
    const Vec3 place = turn.place(place_of(most - distances.begin()));
    given.source.warn(0,
                      fmt::format("it has no point within {:.3g} of x = {:.9g}, y = {:.9g}, so the "
                                  "horizon is a guess there; add some",
                                  *most, place.x, place.y));
  }
  return grid;
}

}  // namespace anisotet
