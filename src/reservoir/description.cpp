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

}  // namespace anisotet
