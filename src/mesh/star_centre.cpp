#include "mesh/star_centre.hpp"

#include "core/sym3.hpp"
#include "mesh/elements.hpp"

namespace anisotet {
namespace {

/// The sum over the cones of 1 / volume, made smooth and finite through zero as in Escobar et al.,
/// Simultaneous untangling and smoothing of tetrahedral meshes (2003). It is convex in the apex.
struct ConeCost {
  double value = 0;
  Vec3 gradient;
  Sym3 hessian;

  ConeCost(std::span<const std::array<Vec3, 3>> faces, const Vec3& apex, double softness) {
    for (const auto& face : faces) {
      const Vec3 slope = (-1.0 / 3) * area_vector(face);
      const double size = dot(slope, apex - face[0]), root = std::hypot(size, softness);
      const double term = size > 0 ? softness * softness / (root + size) : root - size;
      value += term;
      gradient -= term / root * slope;
      hessian += softness * softness / (root * root * root) * outer(slope);
    }
  }
};

}  // namespace

Vec3 star_centre(std::span<const std::array<Vec3, 3>> faces) {
  constexpr int kStages = 6, kStepsInStage = 8, kMostHalvings = 30;
  Vec3 apex = faces[0][0];
  double softness = 0;
  for (const auto& face : faces) apex += (centroid(face) - faces[0][0]) / double(faces.size());
  for (const auto& face : faces) softness += std::abs(dot(area_vector(face), apex - face[0])) / 3;
  softness /= double(faces.size());
  for (int stage = 0; stage < kStages; ++stage, softness /= 4) {
    for (int newton = 0; newton < kStepsInStage; ++newton) {
      const ConeCost cost(faces, apex, softness);
      if (!is_positive_definite(cost.hessian)) return apex;
      Vec3 step = inverse(cost.hessian) * cost.gradient;
      int halvings = 0;
      for (; halvings < kMostHalvings; ++halvings, step = step / 2) {
        if (ConeCost(faces, apex - step, softness).value < cost.value) break;
      }
      if (halvings == kMostHalvings) break;
      apex -= step;
    }
  }
  return apex;
}

}  // namespace anisotet
