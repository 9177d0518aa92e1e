#pragma once

#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// Straight legs through two or more points.
class WellPath {
 public:
  WellPath() = default;
  /// Leaves out the points that repeat the last, or lie straight between their neighbours.
  explicit WellPath(const std::vector<Vec3>& points);

  const std::vector<Vec3>& points() const { return points_; }
  std::size_t legs() const { return points_.size() - 1; }
  Vec3 direction(std::size_t leg) const { return normalized(points_[leg + 1] - points_[leg]); }
  /// Of a point, from the first.
  double distance(std::size_t point) const { return distances_[point]; }
  double length() const { return distances_.back(); }

  std::size_t leg_at(double distance) const;
  Vec3 at(double distance) const;
  /// The distance along it of the place that is nearest to p.
  double nearest(const Vec3& p) const;
  /// Its part between two distances.
  WellPath part(double first, double last) const;

 private:
  std::vector<Vec3> points_;
  std::vector<double> distances_;
};

}  // namespace anisotet
