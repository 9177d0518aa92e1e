#include "wells/tube.hpp"

namespace anisotet {
namespace {

/// A tube needs ln(R / r) + skin above 11/12, where its beta becomes infinite.
constexpr double kLeastReachInRadii = 3.5;

/// u - u_well inside a tube, for an inflow of 2 pi D. x is the square of the distance over the
/// reach.
double level_in_tube(double x, double reach, double radius, double skin) {
  return std::log(reach / radius) + skin - (1 - x) * (11 + x * (2 * x - 7)) / 12;
}

}  // namespace

CrossSection::CrossSection(const Vec3& axis, const Sym3& diffusion) : axis_(axis) {
  const Vec3 first =
      normalized(cross(axis, std::abs(axis.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}));
  const Vec3 second = cross(axis, first);
  const double mixed = dot(first, diffusion * second);
  const double angle =
      std::atan2(2 * mixed, quadratic(diffusion, first) - quadratic(diffusion, second)) / 2;
  const Vec3 strong = std::cos(angle) * first + std::sin(angle) * second,
             weak = cross(axis, strong);
  const double most = quadratic(diffusion, strong);
  const double least = std::max(quadratic(diffusion, weak), 1e-15 * most);
  diffusion_ = std::sqrt(most) * std::sqrt(least);
  stretch_ = std::sqrt(std::sqrt(most / least));
  rows_ = {strong / stretch_, stretch_ * weak};
}

double least_reach(double radius, double skin) {
  return kLeastReachInRadii * radius * std::exp(std::max(0.0, -skin));
}

// The inflow is spread as (1 - x)^2, where x is the square of the distance over the reach. That
// gives u in the tube, and beta is the one over the other.
double absorption(double distance, double reach, double radius, double skin) {
  const double x = distance * distance / (reach * reach);
  if (x >= 1) return 0;
  return 6 * (1 - x) * (1 - x) / (reach * reach * level_in_tube(x, reach, radius, skin));
}

double share_around_hole(double distance, double reach, double radius, double skin) {
  if (distance <= radius) return 0;
  return std::max(0.0, std::log(distance / radius) + skin) /
         level_in_tube(distance * distance / (reach * reach), reach, radius, skin);
}

}  // namespace anisotet
