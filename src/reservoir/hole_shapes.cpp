#include "reservoir/hole_shapes.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {
namespace {

constexpr double kLongestRoundHole = 300;  ///< In radii.
/// The sides are as few as leave this share of the tolerance.
constexpr double kShareOfFlatSides = 0.15;
constexpr int kMostHoleSides = 32, kHoleStations = 8;
// What an octagon has more than the circle. Each falls with the square of the number of sides.
/// The logarithm of the width, which is all that counts when the rock flattens the hole.
constexpr double kOctagonWidth = 0.05;
/// The share of the perimeter, which is all that counts before the flow has gone a radius.
constexpr double kOctagonPerimeter = 0.022;
/// What the ends draw, in radii of length.
constexpr double kOctagonEnds = 0.05;

/// The worst of the rocks and fractures that a well may pass.
struct RockAtHole {
  /// (a - b) / (a + b), for the hole's axes where lengths are scaled to make the rock isotropic.
  double flattening = 0;
  double least_diffusivity = kInfinity;

  void note_axes(double a, double b) {
    flattening = std::max(flattening, std::abs(a - b) / (a + b));
  }
};

RockAtHole rock_at_hole(const Well& well, const Reservoir& reservoir) {
  RockAtHole rock;
  for (int k = 0; k < kHoleStations; ++k) {
    const double distance = (k + 0.5) / kHoleStations * well.path.length();
    const Vec3 p = well.path.at(distance), axis = well.path.direction(well.path.leg_at(distance));
    const auto [u, v] = strike_and_dip(axis);
    for (const Zone& zone : reservoir.zones) {
      const Sym3 permeability = zone.permeability(p);
      const double a = quadratic(permeability, u), b = quadratic(permeability, v),
                   mean = (a + b) / 2, spread = std::hypot(a - mean, dot(u, permeability * v));
      if (!(mean > 0)) continue;
      rock.note_axes(std::sqrt(mean + spread), std::sqrt(std::max(mean - spread, 0.0)));
      rock.least_diffusivity =
          std::min(rock.least_diffusivity, reservoir.mobility() * mean / zone.storage(p));
    }
    for (const Fracture& fracture : reservoir.fractures) {
      const double cosine = std::abs(dot(axis, fracture.outline.normal()));
      if (cosine > kLeastCrossing) rock.note_axes(1, cosine);
    }
  }
  return rock;
}

/// From a change of the well to the next output.
double least_wait(const Well& well, std::span<const double> outputs) {
  double least = kInfinity;
  for (const Control& control : well.schedule.controls) {
    const auto next = std::ranges::upper_bound(outputs, control.from);
    if (next != outputs.end()) least = std::min(least, *next - control.from);
  }
  return least;
}

/// The power of the flattening is fitted to the capacities of stretched polygons.
double error_of_sides(const Well& well, const RockAtHole& rock, double wait, const Vec3& extent) {
  const double radius = well.radius.value_or(0), length = well.path.length(),
               eighths = well.hole.sides / 8.0;
  const double resistance =
      std::max(1.0, std::log(std::min({length, extent.x, extent.y, extent.z}) / radius));
  return (kOctagonWidth * std::pow(rock.flattening, 3 * eighths) / resistance +
          kOctagonPerimeter / (1 + 4 * rock.least_diffusivity * wait / (radius * radius)) +
          kOctagonEnds * radius / std::max(length, 3 * radius)) /
         (eighths * eighths);
}

}  // namespace

void choose_boreholes(double tolerance, Reservoir& reservoir) {
  // In radii: the length below which the ends of a line matter at 1%, and at any tolerance.
  constexpr double kShortScreen = 30, kLongestScreen = 150;
  if (!reservoir.fractures.empty() || !reservoir.horizons.empty() || reservoir.grid) return;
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

double choose_hole_shapes(std::span<const double> outputs, Reservoir& reservoir) {
  double worst = 0;
  for (Well& well : reservoir.wells) {
    if (!well.has_hole()) continue;
    const RockAtHole rock = rock_at_hole(well, reservoir);
    const auto error = [&] {
      return error_of_sides(well, rock, least_wait(well, outputs), reservoir.box.size());
    };
    const auto is_too_large = [&] {
      return reservoir.is_curved && error() > kShareOfFlatSides * reservoir.tolerance;
    };
    well.hole.is_round =
        is_too_large() && well.path.length() < kLongestRoundHole * well.radius.value_or(0);
    if (well.hole.is_round) continue;
    while (is_too_large() && well.hole.sides < kMostHoleSides) well.hole.sides += 4;
    worst = std::max(worst, error());
  }
  return worst;
}

}  // namespace anisotet
