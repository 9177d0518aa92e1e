#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/vec3.hpp"

namespace anisotet {

/// Places that are closer than this share of the domain's size are the same.
inline constexpr double kCoincident = 1e-7;

using Outline = std::vector<Vec3>;

/// The right-hand normal of a planar outline, as long as its area.
Vec3 outline_area(const Outline& outline);
Bounds3 outline_box(const Outline& outline);
/// The part inside a box. Its area is right also where that part falls into pieces.
Outline clip_outline(Outline outline, const Bounds3& box);

/// The sides of a box are numbered from 0, for xmin, xmax, ymin, ymax, zmin and zmax.
inline constexpr int kBoxSides = 6;
std::string side_name(int side);
double side_level(const Bounds3& box, int side);
Outline side_outline(const Bounds3& box, int side);
/// Whether all points lie in the plane of a side.
bool lies_in_side(const Outline& points, const Bounds3& box, int side);

/// A simple planar polygon.
class Polygon {
 public:
  /// Drops repeated corners, and flattens what rounded coordinates have bent. Throws InputError,
  /// beginning with `origin`, for corners that are not planar or whose edges cross.
  Polygon(const Outline& corners, std::string_view origin);

  const Outline& corners() const { return corners_; }
  const Vec3& normal() const { return normal_; }
  double size() const { return norm(box_.size()); }
  /// The signed distance from its plane.
  double height(const Vec3& p) const { return dot(p - corners_[0], normal_); }
  bool contains(const Vec3& p, double slack) const;
  /// Whether a segment passes through it, or runs along it.
  bool meets(const Vec3& from, const Vec3& to, double slack) const;

 private:
  void flatten(std::string_view origin);
  void require_simple(std::string_view origin) const;

  Outline corners_;
  Vec3 normal_;
  Bounds3 box_;
};

/// A polygon swept by half a vector to each side.
struct Prism {
  Polygon middle;
  Vec3 sweep;

  bool contains(const Vec3& p, double slack = 0) const;
  std::vector<Outline> faces() const;
};

}  // namespace anisotet
