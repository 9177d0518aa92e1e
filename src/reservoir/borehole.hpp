#pragma once

#include "geometry/true_surface.hpp"
#include "model/well_path.hpp"
#include "reservoir/polygon.hpp"

namespace anisotet {

/// The polygon that stands for the circle of a hole.
struct HoleShape {
  int sides = 8;
  /// Its corners lie on the circle, and elements are to be curved onto that. Otherwise it draws as
  /// much as the circle does in isotropic rock.
  bool is_round = false;
};

/// A tube of flat sides along a path, mitred at its bends.
class Borehole {
 public:
  Borehole(const WellPath& path, double radius, HoleShape shape);

  std::vector<Outline> faces() const;
  bool contains(const Vec3& p, double slack = 0) const;
  /// Whether some leg is too short for the bends at its ends.
  bool is_folded() const;
  /// Of the hole that is solved for.
  double perimeter() const { return perimeter_; }

  /// The leg on whose side a point of the faces lies. kNone for one on an end.
  Index leg_of(const Vec3& p, double slack) const;
  Sheet wall_of(std::size_t leg) const;
  /// Where the walls of two legs meet.
  std::vector<Wire> mitres() const;

 private:
  bool is_beside(std::size_t leg, const Vec3& p, double slack) const;

  WellPath path_;
  int sides_;
  double radius_, perimeter_;
  std::vector<Outline> rings_;  ///< One at each point, anticlockwise about the path.
};

}  // namespace anisotet
