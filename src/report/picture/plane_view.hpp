#pragma once

#include <string>

#include "core/team.hpp"
#include "report/picture/section.hpp"
#include "report/picture/slice.hpp"

namespace anisotet {

/// How a slice is laid onto a picture: with z upwards, or on a level plane with y upwards.
class PlaneView {
 public:
  /// The slice of some rank must have a cell. The picture gets about `pixels` pixels.
  PlaneView(Team& team, const Slice& slice, const Vec3& normal, double pixels);

  int width() const { return across_.pixels; }
  int height() const { return up_.pixels; }
  Pixel project(const Vec3& p) const;
  SectionAxis across_axis() const { return axis_of(across_, up_); }
  SectionAxis up_axis() const { return axis_of(up_, across_); }

 private:
  struct Side {
    Vec3 direction;
    double low = kInfinity, high = -kInfinity;  ///< Distances from the origin.
    double stretch = 1;
    int pixels = 1;

    double drawn_length() const { return stretch * (high - low); }
  };
  SectionAxis axis_of(const Side& side, const Side& other) const;

  Vec3 origin_;
  Side across_, up_;
};

/// Such as "z = 0.5" or "y - z = 0".
std::string plane_equation(const Vec3& point, const Vec3& normal);

}  // namespace anisotet
