#include "reservoir/description.hpp"

#include <numbers>

namespace anisotet {
namespace {

/// Exact at multiples of 90 degrees, so that upright fractures lie exactly in their planes.
double sine_of_degrees(double degrees) {
  const double sine = std::sin(degrees * std::numbers::pi / 180);
  return std::fmod(degrees, 90) == 0 ? std::round(sine) : sine;
}

}  // namespace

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

/// An octagon that draws as much as the circle: its logarithmic capacity is the radius (Polya and
/// Szego, Isoperimetric Inequalities in Mathematical Physics). Its flat sides cost few elements.
Prism Well::borehole() const {
  constexpr int kSides = 8;
  constexpr double kShare = 1.0 / kSides, kPi = std::numbers::pi;
  const double capacity_by_side =
      std::tgamma(kShare) /
      (std::pow(2, 1 + 2 * kShare) * std::sqrt(kPi) * std::tgamma(0.5 + kShare));
  const double reach = radius.value_or(0) / capacity_by_side / (2 * std::sin(kPi * kShare));
  const auto [u, v] = strike_and_dip(normalized(to - from));
  Outline corners;
  for (int k = 0; k < kSides; ++k) {
    const double degrees = 360 * k * kShare;
    corners.push_back(0.5 * (from + to) +
                      reach * (sine_of_degrees(degrees + 90) * u + sine_of_degrees(degrees) * v));
  }
  return {Polygon(corners, origin), to - from};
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
    const Vec3 along = normalized(well.to - well.from);
    const double radius = *well.radius;
    well.from = lengthened(well.from, -along, radius);
    well.to = lengthened(well.to, along, radius);
  }
}

bool Patch::contains(const Vec3& p, double slack) const {
  if (const auto* box = std::get_if<Bounds3>(&shape)) {
    return box->squared_distance(p) <= slack * slack;
  }
  return std::get<Polygon>(shape).contains(p, slack);
}

}  // namespace anisotet
