#include "report/picture/plane_view.hpp"

#include <fmt/core.h>

#include <cmath>

namespace anisotet {
namespace {

/// A slice is drawn to scale up to these proportions. Beyond them its short side is stretched.
constexpr double kWidest = 6.5, kTallest = 2.5;
constexpr double kNegligible = 1e-9;

int largest_axis(const Vec3& v) {
  const double x = std::abs(v.x), y = std::abs(v.y), z = std::abs(v.z);
  return x >= (1 - kNegligible) * std::max(y, z) ? 0 : y >= (1 - kNegligible) * z ? 1 : 2;
}

}  // namespace

PlaneView::PlaneView(Team& team, const Slice& slice, const Vec3& normal, double pixels) {
  std::optional<Vec3> corner;
  if (!slice.cells.empty()) corner = slice.cells.front().corners[0].place;
  origin_ = team.first(corner).value();
  const bool level = std::hypot(normal.x, normal.y) < kNegligible;
  across_.direction = level ? Vec3{1, 0, 0} : normalized({-normal.y, normal.x, 0});
  if (component(across_.direction, largest_axis(across_.direction)) < 0) {
    across_.direction = -across_.direction;
  }
  up_.direction = cross(normal, across_.direction);
  if ((level ? up_.direction.y : up_.direction.z) < 0) up_.direction = -up_.direction;

  for (const SliceCell& cell : slice.cells) {
    for (int k = 0; k < cell.count; ++k) {
      for (Side* side : {&across_, &up_}) {
        const double distance = dot(cell.corners[k].place - origin_, side->direction);
        side->low = std::min(side->low, distance);
        side->high = std::max(side->high, distance);
      }
    }
  }
  for (Side* side : {&across_, &up_}) {
    side->low = team.min(side->low);
    side->high = team.max(side->high);
  }
  const double ratio = across_.drawn_length() / up_.drawn_length();
  if (ratio > kWidest) up_.stretch = round_up(ratio / kWidest);
  if (1 / ratio > kTallest) across_.stretch = round_up(1 / ratio / kTallest);
  const double scale = std::sqrt(pixels / across_.drawn_length() / up_.drawn_length());
  for (Side* side : {&across_, &up_}) {
    side->pixels = static_cast<int>(std::lround(scale * side->drawn_length()));
  }
}

Pixel PlaneView::project(const Vec3& p) const {
  const auto share = [&](const Side& side) {
    return (dot(p - origin_, side.direction) - side.low) / (side.high - side.low);
  };
  return {share(across_) * width(), (1 - share(up_)) * height()};
}

SectionAxis PlaneView::axis_of(const Side& side, const Side& other) const {
  for (const int axis : {2, largest_axis(side.direction)}) {
    const double slope = component(side.direction, axis), base = component(origin_, axis);
    if (std::abs(slope) < kNegligible) continue;
    if (std::abs(component(other.direction, axis)) > kNegligible) continue;
    return {std::string(1, "xyz"[axis]), base + slope * side.low, base + slope * side.high,
            side.stretch};
  }
  return {"distance", 0, side.high - side.low, side.stretch};
}

std::string plane_equation(const Vec3& point, const Vec3& normal) {
  const Vec3 n = normal / component(normal, largest_axis(normal));
  std::string text;
  double terms = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double factor = component(n, axis);
    if (std::abs(factor) < kNegligible) continue;
    const std::string size = fmt::format("{:.4g} ", std::abs(factor));
    const char* sign = factor < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
    text += fmt::format("{}{}{}", sign, size == "1 " ? "" : size, "xyz"[axis]);
    terms += std::abs(factor * component(point, axis));
  }
  const double offset = dot(n, point);
  return fmt::format("{} = {:.8g}", text, std::abs(offset) <= 1e-12 * terms ? 0 : offset);
}

}  // namespace anisotet
