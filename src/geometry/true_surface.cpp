#include "geometry/true_surface.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// The ends of an edge along a wire are within this share of its length from it.
constexpr double kNearWire = 0.1;
/// Faces that meet at less than this angle look for a wire.
constexpr double kTangentAngle = 0.25;

Index wire_along(const std::vector<Wire>& wires, const Vec3& from, const Vec3& to) {
  const double length = norm(to - from);
  Index found = kNone;
  double most = kNearWire * length;
  for (Index w = 0; w < std::ssize(wires); ++w) {
    const std::optional<Bounds3>& box = wires[w].box;
    if (box && box->squared_distance(from) + box->squared_distance(to) > 0) continue;
    const double distance =
        std::abs(wires[w].sheet(from).distance) + std::abs(wires[w].sheet(to).distance);
    if (!(distance < most)) continue;
    found = w;
    // Two halves of one circle must not take turns.
    most = distance / 2 - 1e-7 * length;
  }
  return found;
}

}  // namespace

Course TrueSurface::course_of(const Vec3& from, const Vec3& to,
                              std::span<const FaceAtEdge> faces) const {
  const auto has_first_tag = [&](const FaceAtEdge& face) { return face.tag == faces[0].tag; };
  const bool is_border = faces.size() == 1 || !std::ranges::all_of(faces, has_first_tag);
  bool is_curved = std::ranges::any_of(
      faces, [&](const FaceAtEdge& face) { return sheet_of(face.tag) != nullptr; });
  Course course;
  if (!is_border && is_curved) course.locus = {*sheet_of(faces[0].tag)};
  if (!is_border || (!is_curved && wires.empty())) return course;

  for (const auto& [tag, normal] : faces)
    course.locus.push_back(sheet_of(tag) ? *sheet_of(tag) : plane_sheet(from, normal));
  const auto is_tangent = [&](const Sheet& sheet) {
    return angle_between(sheet(from).normal, course.locus[0](from).normal) < kTangentAngle;
  };
  if (std::ranges::all_of(course.locus, is_tangent)) course.wire = wire_along(wires, from, to);
  if (course.wire != kNone) {
    // Along the border the other sheets add nothing, and beside it they would pull away.
    course.locus = {course.locus[0], wires[course.wire].sheet};
    is_curved |= !wires[course.wire].is_flat;
  }
  if (!is_curved) course.locus.clear();
  return course;
}

bool TrueSurface::goes_with(const Mesh& mesh) const {
  const std::set<int> tags = present(mesh, mesh.triangle_tags);
  return std::ranges::all_of(sheets, [&](const auto& entry) { return tags.contains(entry.first); });
}

}  // namespace anisotet
