#include "model/well_path.hpp"

#include "mesh/nearest.hpp"

namespace anisotet {

WellPath::WellPath(const std::vector<Vec3>& points) {
  constexpr double kStraight = 1e-7;
  for (const Vec3& p : points) {
    if (!points_.empty() && p == points_.back()) continue;
    if (points_.size() > 1 &&
        norm(normalized(p - points_.back()) - direction(legs() - 1)) < kStraight)
      points_.pop_back();
    points_.push_back(p);
  }
  distances_.push_back(0);
  for (std::size_t k = 1; k < points_.size(); ++k) {
    distances_.push_back(distances_.back() + norm(points_[k] - points_[k - 1]));
  }
}

std::size_t WellPath::leg_at(double distance) const {
  return std::upper_bound(distances_.begin() + 1, distances_.end() - 1, distance) -
         (distances_.begin() + 1);
}

Vec3 WellPath::at(double distance) const {
  const std::size_t leg = leg_at(distance);
  return points_[leg] + (distance - distances_[leg]) * direction(leg);
}

double WellPath::nearest(const Vec3& p) const {
  double least = kInfinity, found = 0;
  for (std::size_t leg = 0; leg < legs(); ++leg) {
    const Vec3 q = nearest_on_segment(p, points_[leg], points_[leg + 1]);
    if (norm(q - p) >= least) continue;
    least = norm(q - p);
    found = distances_[leg] + norm(q - points_[leg]);
  }
  return found;
}

WellPath WellPath::part(double first, double last) const {
  const double slack = 1e-6 * (last - first);
  std::vector<Vec3> kept{at(first)};
  for (std::size_t k = 0; k < points_.size(); ++k) {
    if (distances_[k] > first + slack && distances_[k] < last - slack) kept.push_back(points_[k]);
  }
  kept.push_back(at(last));
  return WellPath(kept);
}

}  // namespace anisotet
