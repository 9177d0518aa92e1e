#pragma once

#include "core/sym3.hpp"

namespace anisotet {

/// A well as a tube that absorbs: within its reach R, a unit of volume gives beta (u - u_well).
/// Beta is such that outside the tube, u is that around a hole of the well's radius. So no mesh
/// need resolve more than R, and the maximum principle still holds.

/// The plane across a well, stretched so that diffusion in it is isotropic and areas are kept.
class CrossSection {
 public:
  CrossSection(const Vec3& axis, const Sym3& diffusion);

  /// Where an offset from the axis lies in it, as x and y. Its z is the way along the axis.
  Vec3 place(const Vec3& offset) const {
    return {dot(rows_[0], offset), dot(rows_[1], offset), dot(axis_, offset)};
  }
  double distance(const Vec3& offset) const {
    const Vec3 at = place(offset);
    return std::sqrt(at.x * at.x + at.y * at.y);
  }

  /// The tensor that gives the square of `distance`.
  Sym3 form() const { return outer(rows_[0]) + outer(rows_[1]); }
  double diffusion() const { return diffusion_; }
  /// The farthest that an offset of unit distance lies from the axis.
  double stretch() const { return stretch_; }
  /// A round hole is an ellipse here, which draws as the circle of its mean radius does.
  double radius_of(double hole) const { return hole * (stretch_ + 1 / stretch_) / 2; }

 private:
  Vec3 axis_;
  std::array<Vec3, 2> rows_;
  double diffusion_, stretch_;
};

/// The narrowest tube that can stand for a hole of this radius in the cross-section.
double least_reach(double radius, double skin);

/// Beta, for a unit of diffusion, at this distance from the axis.
double absorption(double distance, double reach, double radius, double skin);

/// Of u - u_well in the tube, the share that it would be at that distance from the hole itself.
double share_around_hole(double distance, double reach, double radius, double skin);

}  // namespace anisotet
