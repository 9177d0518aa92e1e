#include "mesh/tet_finder.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {

Vec3 usual_extent(const Mesh& mesh) {
  Vec3 sum;
  for (const Tet& tet : mesh.tets) {
    Bounds3 own;
    for (const Index v : tet) own.add(mesh.points[v]);
    sum += own.size();
  }
  return sum / double(mesh.tets.size());
}

TetFinder::TetFinder(Mesh mesh)
    : mesh_(std::move(mesh)), locator_(mesh_), box_(bounding_box(mesh_)) {
  const auto count = double(mesh_.tets.size());
  const Vec3 usual = usual_extent(mesh_);
  const Vec3 size = box_.size(), across{size.x / usual.x, size.y / usual.y, size.z / usual.z};
  const double scale = std::cbrt(count / 6 / (across.x * across.y * across.z));
  for (int axis = 0; axis < 3; ++axis)
    counts_[axis] = int(std::clamp(std::round(scale * component(across, axis)), 1.0, 1000.0));
  starts_.assign(std::size_t(counts_[0]) * counts_[1] * counts_[2], kNone);
  for (Index t = 0; t < std::ssize(mesh_.tets); ++t)
    starts_[bucket(centroid(corners(mesh_, mesh_.tets[t])))] = t;
  // An empty bucket takes a start from below or above it.
  for (std::size_t b = 1; b < starts_.size(); ++b) {
    if (starts_[b] == kNone && b % counts_[2] != 0) starts_[b] = starts_[b - 1];
  }
  for (std::size_t b = starts_.size() - 1; b > 0; --b) {
    if (starts_[b - 1] == kNone && b % counts_[2] != 0) starts_[b - 1] = starts_[b];
  }
}

std::size_t TetFinder::bucket(const Vec3& p) const {
  std::size_t index = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double at = counts_[axis] * component(p - box_.min, axis) / component(box_.size(), axis);
    index =
        index * counts_[axis] + static_cast<std::size_t>(std::clamp(at, 0.0, counts_[axis] - 1.0));
  }
  return index;
}

}  // namespace anisotet
