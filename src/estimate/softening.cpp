#include "estimate/softening.hpp"

#include "model/element.hpp"

namespace anisotet {
namespace {

/// The ratios that linear and quadratic elements bear, and the least at which either locks.
constexpr double kLinearRatio = 5, kQuadraticRatio = 100, kStiffRatio = 200;

Sym3 soft_tensor(const Sym3& tensor, double ratio) {
  Spectrum s = spectrum(tensor);
  for (double& value : s.values) value = std::min(value, ratio * s.values[0]);
  return compose(s);
}

bool is_stiff(const Sym3& tensor) {
  const auto values = spectrum(tensor).values;
  return values[2] > kStiffRatio * values[0];
}

}  // namespace

std::optional<Problem> softened(const Mesh& mesh, const Problem& problem, int order) {
  bool any = false;
  for (std::size_t t = 0; t < mesh.tets.size() && !any; ++t) {
    const Material& material = material_of(problem, mesh.regions[t]);
    any = is_stiff(material.diffusion(centroid(corners(mesh, mesh.tets[t]))));
  }
  if (!team_of(mesh).any(any)) return {};
  const double ratio = order == 1 ? kLinearRatio : kQuadraticRatio;
  Problem softer = problem;
  for (auto& [region, material] : softer.materials) {
    Coefficient<Sym3>& diffusion = material.diffusion;
    if (diffusion.is_constant()) {
      diffusion.constant = soft_tensor(diffusion.constant, ratio);
    } else {
      diffusion.function = [ratio, stiff = diffusion.function](const Vec3& p) {
        return soft_tensor(stiff(p), ratio);
      };
    }
  }
  return softer;
}

}  // namespace anisotet
