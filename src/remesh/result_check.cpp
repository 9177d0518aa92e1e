#include "remesh/result_check.hpp"

#include <algorithm>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "mesh/orientation.hpp"
#include "mesh/validate.hpp"

namespace anisotet::remeshing {
namespace {

Triangle ascending(Triangle face) {
  std::ranges::sort(face);
  return face;
}

}  // namespace

void fail_check(const std::string& fault) {
  throw Error(
      fmt::format("the new mesh has failed its check, which is a fault of the remesher and not of "
                  "the input: {}",
                  fault));
}

void require_sound_result(const Mesh& mesh, const Skeleton& skeleton, const Geometry& geometry) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    const auto p = corners(mesh, mesh.tets[t]);
    if (exact_orientation(p) <= 0)
      fail_check("an element is flat or inverted at " + describe(centroid(p)));
  });
  const Rows balls = elements_at_vertices(mesh.tets, mesh.points.size());
  std::vector<Triangle> open, outer;
  try {
    open = checked_boundary(mesh, balls);
  } catch (const InputError& error) {
    fail_check(error.what());
  }
  for (const Cell<3>& triangle : skeleton.triangles) {
    if (geometry.patches[triangle.label].outer) {
      outer.push_back(ascending(triangle.v));
    } else if (first_tet_with(mesh, balls, triangle.v) == kNone) {
      fail_check("a surface has come loose at " + describe(mesh.points[triangle.v[0]]));
    }
  }
  std::ranges::transform(open, open.begin(), ascending);
  std::ranges::sort(open);
  std::ranges::sort(outer);
  if (open == outer) return;
  std::vector<Triangle> odd;
  std::ranges::set_symmetric_difference(open, outer, std::back_inserter(odd));
  fail_check("the boundary is torn at " + describe(mesh.points[odd[0][0]]));
}

}  // namespace anisotet::remeshing
