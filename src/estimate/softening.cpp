#include "estimate/softening.hpp"

#include "fem/element.hpp"

namespace anisotet {
namespace {

constexpr double kSoftRatio = 100;

Sym3 soft_tensor(const Sym3& tensor) {
  Spectrum s = spectrum(tensor);
  for (double& value : s.values) value = std::min(value, kSoftRatio * s.values[0]);
  return compose(s);
}

bool is_stiff(const Sym3& tensor) {
  const auto values = spectrum(tensor).values;
  return values[2] > 2 * kSoftRatio * values[0];
}

}  // namespace

std::optional<Problem> softened(const Mesh& mesh, const Problem& problem) {
  bool any = false;
  for (std::size_t t = 0; t < mesh.tets.size() && !any; ++t) {
    const Material& material = material_of(problem, mesh.regions[t]);
    any = is_stiff(material.diffusion(centroid(corners(mesh, mesh.tets[t]))));
  }
  if (!any) return {};
  Problem softer = problem;
  for (auto& [region, material] : softer.materials) {
    Coefficient<Sym3>& diffusion = material.diffusion;
    if (diffusion.is_constant()) {
      diffusion.constant = soft_tensor(diffusion.constant);
    } else {
      diffusion.function = [stiff = diffusion.function](const Vec3& p) {
        return soft_tensor(stiff(p));
      };
    }
  }
  return softer;
}

}  // namespace anisotet
