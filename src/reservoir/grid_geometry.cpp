#include "reservoir/grid_geometry.hpp"

#include <cmath>

#include "mesh/adjacency.hpp"
#include "mesh/split_edges.hpp"
#include "mesh/zero_cut.hpp"
#include "reservoir/grid_rock.hpp"

namespace anisotet {
namespace {

/// Of more barriers than this, those whose resistances are within the ratio become one.
constexpr std::size_t kMostExactBarriers = 200;
constexpr double kRatioOfBarriers = 1.02;

class OutlineCutter {
 public:
  OutlineCutter(Mesh& mesh, double slack) : mesh_(mesh), slack_(slack) {}

  /// Makes a planar outline and its edges parts of the mesh.
  void imprint(const Outline& outline) {
    if (outline.size() < 3 || norm(outline_area(outline)) == 0) return;
    const Vec3 normal = normalized(outline_area(outline));
    const auto is_in_plane = [&](Index v) {
      return std::abs(dot(mesh_.points[v] - outline[0], normal)) <= slack_;
    };
    cut(outline, normal, [](const Edge&) { return true; });
    for (std::size_t a = 0, b = outline.size() - 1; a < outline.size(); b = a++) {
      if (outline[a] == outline[b]) continue;
      cut({outline[a], outline[b]}, normalized(cross(normal, outline[a] - outline[b])),
          [&](const Edge& edge) { return std::ranges::all_of(edge, is_in_plane); });
    }
  }

 private:
  /// Along the plane of this normal, in the elements that may meet the points' box.
  template <class Counts>
  void cut(const Outline& points, const Vec3& normal, const Counts& counts) {
    Bounds3 box = outline_box(points);
    box = {box.min - Vec3{slack_, slack_, slack_}, box.max + Vec3{slack_, slack_, slack_}};
    std::vector<double> heights(mesh_.points.size());
    parallel_for(heights.size(), [&](std::size_t v) {
      const double height = dot(mesh_.points[v] - points[0], normal);
      heights[v] = std::abs(height) <= slack_ ? 0 : height;
    });
    const std::vector<Index> near = parallel_select(mesh_.tets.size(), [&](std::size_t t) {
      Bounds3 own;
      for (const Index v : mesh_.tets[t]) own.add(mesh_.points[v]);
      return straddles_zero(mesh_.tets[t], heights) && own.meets(box);
    });
    std::vector<EdgeSplit> splits;
    for (const Edge& edge : edges_of(mesh_.tets, near)) {
      if (straddles_zero(edge, heights) && counts(edge))
        splits.push_back({edge, 1 / (1 - heights[edge[1]] / heights[edge[0]])});
    }
    std::ranges::stable_sort(splits, {},
                             [](const EdgeSplit& own) { return std::abs(own.share - 0.5); });
    split_edges(mesh_, splits);
  }

  Mesh& mesh_;
  double slack_;
};

void imprint_parts(const Reservoir& reservoir, Mesh& mesh) {
  OutlineCutter cutter(mesh, reservoir.slack() / 2);
  const auto imprint_box = [&](const Bounds3& box) {
    for (int side = 0; side < kBoxSides; ++side) cutter.imprint(side_outline(box, side));
  };
  for (const Zone& zone : std::span(reservoir.zones).subspan(1))
    std::ranges::for_each(zone.boxes, imprint_box);
  for (const Fracture& fracture : reservoir.fractures) {
    for (const Outline& face : fracture.widening ? fracture.volume().faces()
                                                 : std::vector<Outline>{fracture.outline.corners()})
      cutter.imprint(face);
  }
  for (const Patch& patch : reservoir.patches) {
    const Polygon* polygon = std::get_if<Polygon>(&patch.shape);
    polygon ? cutter.imprint(polygon->corners()) : imprint_box(std::get<Bounds3>(patch.shape));
  }
}

}  // namespace

GridGeometry mesh_in_grid(const Reservoir& reservoir) {
  const GridRock& rock = *reservoir.grid;
  GridGeometry made{rock.mesh(), {}};
  Mesh& mesh = made.mesh;
  imprint_parts(reservoir, mesh);

  const std::vector<Tet> across = tet_neighbours(mesh);
  using Face = std::pair<Triangle, double>;
  const auto faces = parallel_collect<Face>(mesh.tets.size(), [&](auto& found, std::size_t t) {
    for (int k = 0; k < 4; ++k) {
      if (across[t][k] < Index(t) || mesh.regions[across[t][k]] == mesh.regions[t]) continue;
      const Index own = mesh.regions[t], other = mesh.regions[across[t][k]];
      const double resistance = rock.resistance(own, other, reservoir.zones[0].permeability);
      if (resistance > 0 || rock.differ(own, other, reservoir.is_in_time))
        found.push_back({face_of(mesh.tets[t], k), resistance});
    }
  });

  std::set<float> distinct;
  for (const auto& [face, resistance] : faces) distinct.insert(float(resistance));
  const double step = distinct.size() > kMostExactBarriers ? std::log(kRatioOfBarriers) : 1e-9;
  std::map<double, int> tags;
  for (const auto& [face, resistance] : faces) {
    int tag = kFaceOfCells;
    if (resistance > 0) {
      const double rounded = std::exp(step * std::round(std::log(resistance) / step));
      const auto [place, is_new] = tags.try_emplace(rounded, kFaceOfCells + 1 + int(tags.size()));
      if (is_new) made.resistances.push_back(rounded);
      tag = place->second;
    }
    mesh.triangles.push_back(face);
    mesh.triangle_tags.push_back(tag);
  }
  std::ranges::fill(mesh.regions, 0);
  return made;
}

}  // namespace anisotet
