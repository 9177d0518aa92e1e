#include "run/resume.hpp"

#include <fmt/format.h>

#include "anisotet/error.hpp"
#include "io/read_spread.hpp"
#include "io/write.hpp"
#include "mesh/sampling.hpp"

namespace anisotet {
namespace {

/// Curved surfaces move a little in each round.
constexpr double kSameShare = 0.05;

/// By dimension and number: the volume or area, and its first moment about the origin.
using Moments = std::map<std::pair<int, int>, std::array<double, 4>>;

Moments moments_of(const Mesh& mesh, const Vec3& origin) {
  Moments moments;
  const auto add = [&](int number, const auto& p) {
    const Vec3 offset = centroid(p) - origin;
    std::array<double, 4>& sums = moments[{int(p.size()) - 1, number}];
    sums[3] += measure_of(p);
    for (int axis = 0; axis < 3; ++axis) sums[axis] += measure_of(p) * component(offset, axis);
  };
  for (std::size_t t = 0; t < own_tets(mesh); ++t)
    add(mesh.regions[t], corners(mesh, mesh.tets[t]));
  for (const Index f : own_cells(mesh, mesh.triangles))
    add(mesh.triangle_tags[f], corners(mesh, mesh.triangles[f]));
  return team_of(mesh).sum(std::move(moments));
}

bool have_same_parts(const Mesh& first, const Mesh& second) {
  const Bounds3 box = bounding_box(first);
  const auto is_same = [&](const Moments::value_type& a, const Moments::value_type& b) {
    const auto &p = a.second, &q = b.second;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(p[axis] / p[3] - q[axis] / q[3]) > kSameShare * component(box.size(), axis))
        return false;
    }
    return a.first == b.first && std::abs(p[3] - q[3]) <= kSameShare * p[3];
  };
  const Moments expected = moments_of(first, box.min);
  return std::ranges::equal(expected, moments_of(second, box.min), is_same);
}

}  // namespace

void keep_round(const std::filesystem::path& path, const Mesh& mesh) {
  OutputSet files(team_of(mesh));
  stage_mesh(files, path, mesh);
  files.commit();
}

void resume_from(const std::filesystem::path& path, Case& input) {
  Team& team = Team::current();
  Mesh mesh = (team.is_alone() ? read_mesh(path) : read_spread(team, path)).mesh;
  if (!have_same_parts(input.mesh, mesh)) {
    throw InputError(
        fmt::format("{}: its regions and surfaces are not those of this case; give the round.pvtu "
                    "that a run of it has left",
                    path.string()));
  }
  mesh.groups = std::move(input.mesh.groups);
  input.mesh = std::move(mesh);
  input.adapt.is_resumed = true;
}

}  // namespace anisotet
