#include "reservoir/description.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace anisotet {

double sine_of_degrees(double degrees) {
  const double sine = std::sin(degrees * std::numbers::pi / 180);
  return std::fmod(degrees, 90) == 0 ? std::round(sine) : sine;
}

std::array<Vec3, 2> strike_and_dip(const Vec3& normal) {
  const Vec3 level = cross({0, 0, 1}, normal);
  const Vec3 strike = norm(level) > 1e-9 ? normalized(level) : Vec3{0, 1, 0};
  return {strike, cross(strike, normal)};
}

Outline fracture_rectangle(const Vec3& centre, double half_length, double height, double strike,
                           double dip) {
  const double east = sine_of_degrees(strike), north = sine_of_degrees(strike + 90);
  const double flat = sine_of_degrees(dip + 90);
  const Vec3 along = half_length * Vec3{east, north, 0};
  const Vec3 down = height / 2 * Vec3{north * flat, -east * flat, -sine_of_degrees(dip)};
  return {centre - along - down, centre + along - down, centre + along + down,
          centre - along + down};
}

Prism Fracture::volume() const {
  const Widening wide = widening.value_or(Widening{});
  const Vec3 direction = wide.direction.value_or(outline.normal());
  return {outline, wide.width / std::abs(dot(direction, outline.normal())) * direction};
}

Reservoir in_own_axes(Reservoir reservoir) {
  const Turn turn = std::exchange(reservoir.turn, {}), back = turn.inverse();
  if (turn.cosine == 1) return reservoir;
  for (Fracture& fracture : reservoir.fractures) {
    fracture.outline = Polygon(back.places(fracture.outline.corners()), fracture.origin);
    if (!fracture.widening) continue;
    if (auto& direction = fracture.widening->direction) direction = back.direction(*direction);
  }
  for (Well& well : reservoir.wells) well.path = WellPath(back.places(well.path.points()));
  for (Patch& patch : reservoir.patches) {
    patch.turn = {};
    if (auto* polygon = std::get_if<Polygon>(&patch.shape))
      *polygon = Polygon(back.places(polygon->corners()), patch.origin);
  }
  for (Zone& zone : reservoir.zones) {
    if (zone.where)
      zone.where = [turn, own = zone.where](const Vec3& p) { return own(turn.place(p)); };
  }
  for (Horizon& horizon : reservoir.horizons) {
    horizon.above = [turn, own = horizon.above](const Vec3& p) { return own(turn.place(p)); };
  }
  return reservoir;
}

void drill_through_last_fractures(Reservoir& reservoir) {
  const auto lengthened = [&](const Vec3& end, const Vec3& outwards, double radius) {
    double further = 0;
    for (const Fracture& fracture : reservoir.fractures) {
      const double slope = dot(outwards, fracture.outline.normal());
      const bool holds_end = fracture.widening ? fracture.volume().contains(end, reservoir.slack())
                                               : fracture.outline.contains(end, reservoir.slack());
      if (!holds_end || std::abs(slope) < kLeastCrossing) continue;
      const double clearance = fracture.widening.value_or(Widening{}).width / 2 + 2 * radius;
      further =
          std::max(further, clearance / std::abs(slope) - fracture.outline.height(end) / slope);
    }
    return end + further * outwards;
  };
  for (Well& well : reservoir.wells) {
    if (!well.radius) continue;
    std::vector<Vec3> points = well.path.points();
    const double radius = well.is_line ? 0 : *well.radius * std::exp(std::max(0.0, -well.skin));
    points.front() = lengthened(points.front(), -well.path.direction(0), radius);
    points.back() = lengthened(points.back(), well.path.direction(well.path.legs() - 1), radius);
    well.path = WellPath(points);
  }
}

bool Patch::contains(const Vec3& p, double slack) const {
  if (const auto* box = std::get_if<Bounds3>(&shape)) {
    return box->squared_distance(turn.inverse().place(p)) <= slack * slack;
  }
  return std::get<Polygon>(shape).contains(p, slack);
}

void choose_boreholes(double tolerance, Reservoir& reservoir) {
  // In radii: the length below which the ends of a line matter at 1%, and at any tolerance.
  constexpr double kShortScreen = 30, kLongestScreen = 150;
  if (!reservoir.fractures.empty() || !reservoir.horizons.empty()) return;
  for (Well& well : reservoir.wells) {
    const double radius = well.radius.value_or(0);
    const bool is_short = well.path.length() < radius * std::clamp(kShortScreen * 0.01 / tolerance,
                                                                   kShortScreen, kLongestScreen);
    // A hole takes no negative skin, and must be wide enough for Gmsh.
    if (!well.is_line || well.has_own_model || !is_short || well.path.legs() > 1 || well.skin < 0 ||
        radius < 1e-4 * norm(reservoir.box.size()))
      continue;
    const auto is_in_box = [&](const Vec3& p) {
      const Vec3 low = p - reservoir.box.min, high = reservoir.box.max - p;
      return std::min({low.x, low.y, high.x, high.y}) > 2 * radius &&
             std::min(low.z, high.z) > 2 * radius;
    };
    const auto is_near = [&](const Well& other) {
      const Vec3 middle = well.path.at(well.path.length() / 2);
      return &other != &well && norm(other.path.at(other.path.nearest(middle)) - middle) <
                                    well.path.length() + 10 * radius;
    };
    if (reservoir.turn.cosine == 1 && std::ranges::all_of(well.path.points(), is_in_box) &&
        std::ranges::none_of(reservoir.wells, is_near))
      well.is_line = false;
  }
}

}  // namespace anisotet
