#include "casefile/outline_slack.hpp"

#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// Of the body's thickness across the face. A wider strip is taken to be meant.
constexpr double kMostSlack = 0.02;
/// A face that bends away by less than about 15 degrees goes on with the selected one.
constexpr double kLeastBendSine = 0.25;
/// More planes than these are the facets of a curved surface.
constexpr std::size_t kMostPlanes = 256;
constexpr double kSamePlane = 1e-6;

}  // namespace

OutlineSlack::OutlineSlack(const Mesh& mesh, std::span<const Triangle> selected) {
  const double rounding = kSamePlane * norm(bounding_box(mesh).size());
  for (const Triangle& face : selected)
    add({mesh.points[face[0]], normalized(area_vector(corners(mesh, face)))}, rounding);
  Team& team = team_of(mesh);
  for (const Slab& plane : team.joined(std::exchange(slabs_, {}))) add(plane, rounding);
  for (Slab& slab : slabs_) {
    double least = kInfinity, most = -kInfinity;
    for (const Vec3& p : mesh.points) {
      least = std::min(least, dot(p - slab.origin, slab.normal));
      most = std::max(most, dot(p - slab.origin, slab.normal));
    }
    most = team.max(most);
    slab.half_width = kMostSlack * (most - team.min(least));
  }
}

void OutlineSlack::add(const Slab& plane, double rounding) {
  const auto is_same = [&](const Slab& other) {
    return norm(cross(plane.normal, other.normal)) < kSamePlane &&
           std::abs(dot(plane.origin - other.origin, other.normal)) < rounding;
  };
  if (slabs_.size() < kMostPlanes && std::ranges::none_of(slabs_, is_same)) slabs_.push_back(plane);
}

bool OutlineSlack::holds(const std::array<Vec3, 3>& face, const Vec3& p) const {
  const Vec3 normal = normalized(area_vector(face));
  return std::ranges::any_of(slabs_, [&](const Slab& slab) {
    return std::abs(dot(p - slab.origin, slab.normal)) <= slab.half_width &&
           norm(cross(normal, slab.normal)) > kLeastBendSine;
  });
}

}  // namespace anisotet
