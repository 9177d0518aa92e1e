#include "report/picture/slice.hpp"

#include <cmath>
#include <map>

#include "core/parallel.hpp"
#include "mesh/elements.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// A vertex in the plane counts as lying below it.
class Slicer {
 public:
  Slicer(const Mesh& mesh, std::span<const double> u, const Vec3& point, const Vec3& normal)
      : mesh_(mesh), u_(u), height_(mesh.points.size()) {
    for (std::size_t v = 0; v < height_.size(); ++v)
      height_[v] = dot(mesh.points[v] - point, normal);
    double lowest = kInfinity, highest = -kInfinity;
    for (const double height : height_) {
      lowest = std::min(lowest, height);
      highest = std::max(highest, height);
    }
    lowest = team_of(mesh).min(lowest);
    highest = team_of(mesh).max(highest);
    const double in_plane = 1e-9 * (highest - lowest);
    // A plane along the top of the mesh shows what lies under it.
    const double side = highest > in_plane ? 1 : -1;
    for (double& height : height_) height = std::abs(height) <= in_plane ? 0 : side * height;
  }

  /// The points where the element's edges cross the plane, in order around it.
  template <std::size_t N>
  SliceCell cut(const std::array<Index, N>& element) const {
    std::array<Index, N> above{}, below{};
    int above_count = 0, below_count = 0;
    for (const Index v : element)
      (height_[v] > 0 ? above[above_count++] : below[below_count++]) = v;
    SliceCell cell;
    for (int a = 0; a < above_count; ++a) {
      for (int b = 0; b < below_count; ++b) {
        add_crossing(below[a == 0 ? b : below_count - 1 - b], above[a], cell);
      }
    }
    return cell;
  }

 private:
  void add_crossing(Index from, Index to, SliceCell& cell) const {
    const double t = height_[from] / (height_[from] - height_[to]);
    const Vec3 place = mesh_.points[from] + t * (mesh_.points[to] - mesh_.points[from]);
    for (int k = 0; k < cell.count; ++k) {
      if (cell.corners[k].place == place) return;
    }
    cell.corners[cell.count++] = {place, std::lerp(u_[from], u_[to], t)};
  }

  const Mesh& mesh_;
  std::span<const double> u_;
  std::vector<double> height_;
};

/// Neighbouring cells compute their shared corners alike, so their edges match to the last bit.
void outline_interfaces(Slice& slice) {
  const auto differ = [](const SliceCell& a, const SliceCell& b) { return a.region != b.region; };
  if (std::ranges::adjacent_find(slice.cells, differ) == slice.cells.end()) return;
  std::map<std::array<double, 3>, int> region_at_middle;
  for (const SliceCell& cell : slice.cells) {
    for (int a = 0, b = cell.count - 1; a < cell.count; b = a++) {
      const Vec3 &from = cell.corners[a].place, &to = cell.corners[b].place, sum = from + to;
      const auto first = region_at_middle.try_emplace({sum.x, sum.y, sum.z}, cell.region).first;
      if (first->second != cell.region) slice.outlines.push_back({from, to});
    }
  }
}

}  // namespace

Slice slice_mesh(const Mesh& mesh, std::span<const double> u, const Vec3& point,
                 const Vec3& normal) {
  using Cells = std::vector<SliceCell>;
  const Slicer slicer(mesh, u, point, normal);

  Slice slice;
  slice.cells = parallel_reduce(
      mesh.tets.size(), Cells{},
      [&](Cells& cells, std::size_t t) {
        SliceCell cell = slicer.cut(mesh.tets[t]);
        cell.region = mesh.regions[t];
        cell.tet = t;

        if (cell.count >= 3) cells.push_back(cell);
      },
      [](Cells& cells, const Cells& more) { cells.insert(cells.end(), more.begin(), more.end()); });
  for (const Triangle& triangle : mesh.triangles) {
    const SliceCell ends = slicer.cut(triangle);
    if (ends.count == 2 && vertex_halo(mesh).owns_cell(triangle))
      slice.outlines.push_back({ends.corners[0].place, ends.corners[1].place});
  }
  outline_interfaces(slice);
  std::erase_if(slice.cells, [&](const SliceCell& cell) { return cell.tet >= own_tets(mesh); });
  return slice;
}

}  // namespace anisotet
