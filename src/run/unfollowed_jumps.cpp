#include "run/unfollowed_jumps.hpp"

#include "core/format.hpp"
#include "mesh/sampling.hpp"
#include "model/element.hpp"
#include "model/jumps.hpp"

namespace anisotet {
namespace {

/// Steps of less than this share are how a field on cells draws a smooth one.
constexpr double kLeastJump = 0.05;

bool jumps(const Coefficient<Sym3>& tensor, const Vec3& a, const Vec3& b) {
  return tensor.may_jump && jump_between(tensor, a, b, kLeastJump);
}

bool jumps(const Coefficient<double>& value, const Vec3& a, const Vec3& b) {
  return value.may_jump &&
         jump_between(value, a, b, kLeastJump * std::max(std::abs(value(a)), std::abs(value(b))));
}

template <class T>
double misplaced_volume(const Mesh& mesh, const Problem& problem,
                        Coefficient<T> Material::*coefficient) {
  const auto may_jump = [&](const auto& entry) { return (entry.second.*coefficient).may_jump; };
  if (std::ranges::none_of(problem.materials, may_jump)) return 0;
  return sampled_volume_share(mesh, [&](std::size_t t, const Vec3& centre, const Vec3& p) {
    return jumps(material_of(problem, mesh.regions[t]).*coefficient, centre, p);
  });
}

double misplaced_area(const Mesh& mesh, const Problem& problem) {
  const auto may_jump = [](const auto& entry) {
    return entry.second.value.may_jump || entry.second.coefficient.may_jump;
  };
  if (std::ranges::none_of(problem.surfaces, may_jump)) return 0;
  const std::vector<Index> own = own_cells(mesh, mesh.triangles);
  return sampled_share(
      team_of(mesh), own.size(),
      [&](std::size_t i) { return corners(mesh, mesh.triangles[own[i]]); },
      [&](std::size_t i, const Vec3& centre, const Vec3& p) {
        const Surface& surface = surface_of(mesh, problem, own[i]);
        return jumps(surface.value, centre, p) || jumps(surface.coefficient, centre, p);
      });
}

}  // namespace

bool warn_of_unfollowed_jumps(const Mesh& mesh, const Problem& problem,
                              std::vector<std::string>& warnings) {
  const auto warn = [&](double share, const char* what, const char* whole, const char* cure) {
    if (share == 0) return;
    warnings.push_back(fmt::format(
        "the mesh does not follow a jump in {}, so {} of the {} is misplaced; give each side a {} "
        "of its own, with their border on the starting mesh's faces",
        what, percentage(share), whole, cure));
  };
  const double diffusion = misplaced_volume(mesh, problem, &Material::diffusion);
  warn(diffusion, "the diffusion", "volume", "[[material]]");
  warn(misplaced_volume(mesh, problem, &Material::source), "the source", "volume", "[[material]]");
  warn(misplaced_area(mesh, problem), "a boundary condition", "tagged area", "[[boundary]]");
  return diffusion > 0;
}

}  // namespace anisotet
