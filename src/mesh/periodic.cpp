#include "mesh/periodic.hpp"

#include <fmt/format.h>

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/box_tree.hpp"
#include "mesh/nearest.hpp"

namespace anisotet {
namespace {

/// The listed faces on one side.
class SideFaces {
 public:
  SideFaces(const Mesh& mesh, const PeriodicBox& sides, unsigned side, bool far)
      : mesh_(mesh), slack_(sides.slack) {
    for (Index f = 0; f < std::ssize(mesh.triangles); ++f) {
      if (sides.sides_at(mesh, mesh.triangles[f], far) & side) all.push_back(f);
    }
    tree_ = BoxTree(all, [&](Index f, Bounds3& box) {
      for (const Index v : mesh.triangles[f]) box.add(mesh.points[v]);
    });
  }

  /// The first of those at a place that `counts`, or kNone.
  template <class Counts>
  Index at(const Vec3& p, const Counts& counts) const {
    Index found = kNone;
    tree_.search(p, slack_ * slack_, [&](Index f) {
      const auto face = corners(mesh_, mesh_.triangles[f]);
      if (norm(nearest_on_triangle(p, face) - p) > slack_ || !counts(face)) return slack_ * slack_;
      found = f;
      return -1.0;
    });
    return found;
  }

  std::vector<Index> all;

 private:
  const Mesh& mesh_;
  double slack_;
  BoxTree tree_;
};

}  // namespace

PeriodicAxes periodic_axes(std::string_view letters) {
  PeriodicAxes axes{};
  for (const char letter : letters) {
    const std::size_t axis = std::string_view("xyzXYZ, ").find(letter);
    if (axis == letters.npos)
      throw InputError(
          fmt::format("\"{}\" names no periodic axes; give some of the letters xyz", letters));
    if (axis < 6) axes[axis % 3] = true;
  }
  return axes;
}

PeriodicBox::PeriodicBox(const Mesh& mesh, const PeriodicAxes& periodic)
    : axes(periodic), box(bounding_box(mesh)) {
  slack = 1e-9 * norm(box.size()) + 1e-14 * norm(box.centre());
}

unsigned PeriodicBox::sides_at(const Vec3& p, bool far) const {
  unsigned sides = 0;
  for (int axis = 0; axis < 3; ++axis)
    sides |= axes[axis] && std::abs(component(p - (far ? box.max : box.min), axis)) <= slack
                 ? 1U << axis
                 : 0;
  return sides;
}

unsigned PeriodicBox::sides_at(const Mesh& mesh, const Triangle& face, bool far) const {
  const auto [a, b, c] = corners(mesh, face);
  return sides_at(a, far) & sides_at(b, far) & sides_at(c, far);
}

Vec3 PeriodicBox::period(unsigned sides) const {
  const Vec3 size = box.size();
  return {sides & 1 ? size.x : 0, sides & 2 ? size.y : 0, sides & 4 ? size.z : 0};
}

std::vector<FacePair> opposite_faces(const Mesh& mesh, const PeriodicBox& sides) {
  std::vector<FacePair> pairs;
  for (const unsigned side : {1U, 2U, 4U}) {
    const SideFaces near(mesh, sides, side, false), far(mesh, sides, side, true);
    for (const Index f : far.all) {
      auto own = corners(mesh, mesh.triangles[f]);
      for (Vec3& p : own) p = p - sides.period(side);
      const Index partner = near.at(centroid(own), [&](const std::array<Vec3, 3>& face) {
        return std::ranges::all_of(own, [&](const Vec3& p) {
          return norm(face[nearest_among(face, p)] - p) <= sides.slack;
        });
      });
      if (partner != kNone) pairs.push_back({partner, f, side});
    }
  }
  return pairs;
}

std::vector<Index> periodic_firsts(const Mesh& mesh, const PeriodicBox& sides) {
  DisjointSets sets(mesh.points.size());
  for (const FacePair& pair : opposite_faces(mesh, sides)) {
    const Triangle& near = mesh.triangles[pair.near];
    for (const Index v : mesh.triangles[pair.far])
      sets.join(v,
                near[nearest_among(corners(mesh, near), mesh.points[v] - sides.period(pair.side))]);
  }
  std::vector<Index> firsts(mesh.points.size());
  for (Index v = 0; v < std::ssize(firsts); ++v) firsts[v] = sets.find(v);
  return firsts;
}

std::vector<Triangle> unlisted_periodic_faces(const Mesh& mesh, const PeriodicBox& sides) {
  std::vector<Triangle> faces = untagged_boundary(mesh);
  std::erase_if(faces, [&](const Triangle& own) {
    return (sides.sides_at(mesh, own, false) | sides.sides_at(mesh, own, true)) == 0;
  });
  return faces;
}

std::vector<Index> unmatched_faces(const Mesh& mesh, const PeriodicBox& sides) {
  std::vector<std::uint8_t> is_matched(mesh.triangles.size());
  for (const FacePair& pair : opposite_faces(mesh, sides))
    is_matched[pair.near] = is_matched[pair.far] = 1;
  std::vector<Index> found;
  for (const unsigned side : {1U, 2U, 4U}) {
    const std::array<SideFaces, 2> both{{{mesh, sides, side, false}, {mesh, sides, side, true}}};
    for (const int far : {0, 1}) {
      for (const Index f : both[far].all) {
        const Vec3 opposite =
            centroid(corners(mesh, mesh.triangles[f])) + (1 - 2 * far) * sides.period(side);
        if (!is_matched[f] && both[1 - far].at(opposite, [](const auto&) { return true; }) != kNone)
          found.push_back(f);
      }
    }
  }
  return found;
}

}  // namespace anisotet
