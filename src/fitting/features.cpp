#include "fitting/features.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/model_shape.hpp"
#include "mesh/elements.hpp"
#include "mesh/nearest.hpp"
#include "mesh/share.hpp"

namespace anisotet {
namespace {

/// The cosine between normals that count as parallel.
constexpr double kParallel = 0.9;

/// Only features of one kind are compared.
std::array<int, 4> kind_of(const Feature& feature) {
  return {(feature.is_edge ? 2 : 0) + (feature.tag ? 1 : 0), feature.tag.value_or(0),
          feature.regions[0], feature.regions[1]};
}

void add_rims(const Mesh& mesh, std::vector<Feature>& features) {
  std::vector<std::pair<Edge, Index>> sides;
  for (Index f = 0; f < std::ssize(features); ++f) {
    const Triangle& v = features[f].vertices;
    for (int k = 0; k < 3; ++k)
      sides.push_back({{std::min(v[k], v[(k + 1) % 3]), std::max(v[k], v[(k + 1) % 3])}, f});
  }
  std::ranges::sort(sides);
  for (auto first = sides.begin(), last = first; first != sides.end(); first = last) {
    const Edge edge = first->first;
    last = std::find_if(first, sides.end(), [&](const auto& side) { return side.first != edge; });
    if (!vertex_halo(mesh).owns_any_of(edge)) continue;
    for (auto side = first; side != last; ++side) {
      const Feature face = features[side->second];
      // Faces that meet at an angle hold their edge in place by themselves.
      const auto goes_on = [&](const auto& other) {
        const Feature& next = features[other.second];
        return other.second != side->second &&
               (kind_of(next) == kind_of(face) ||
                std::abs(dot(next.normal, face.normal)) < kParallel);
      };
      if (std::any_of(first, last, goes_on)) continue;
      const Vec3 along = mesh.points[edge[1]] - mesh.points[edge[0]];
      features.push_back({true,
                          face.tag,
                          face.regions,
                          {edge[0], edge[1], edge[1]},
                          normalized(cross(along, face.normal))});
    }
  }
}

}  // namespace

std::vector<Feature> features_of(const Mesh& mesh) {
  std::vector<Feature> features;
  for (const auto& [vertices, tag, regions] : shape_faces(mesh))
    features.push_back(
        {false, tag, regions, vertices, normalized(area_vector(corners(mesh, vertices)))});
  add_rims(mesh, features);
  return features;
}

Features::Features(const Mesh& mesh) {
  for (const Feature& feature : features_of(mesh)) {
    if (vertex_halo(mesh).owns_cell(feature.vertices))
      pieces_.push_back({kind_of(feature), corners(mesh, feature.vertices), feature.normal});
  }
  pieces_ = team_of(mesh).joined(std::move(pieces_));
  std::map<std::array<int, 4>, std::vector<Index>> by_kind;
  for (Index p = 0; p < std::ssize(pieces_); ++p) by_kind[pieces_[p].kind].push_back(p);
  for (auto& [kind, items] : by_kind) {
    trees_[kind] = BoxTree(std::move(items), [&](Index p, Bounds3& box) {
      for (const Vec3& corner : pieces_[p].corners) box.join({corner, corner});
    });
  }
}

std::optional<std::array<double, 3>> Features::gaps_to(const Feature& feature,
                                                       const std::array<Vec3, 3>& corners) const {
  const auto tree = trees_.find(kind_of(feature));
  if (tree == trees_.end()) return {};
  const Vec3 centre = centroid(corners);
  const Piece* nearest = nullptr;
  double least = kInfinity;
  tree->second.search(centre, least, [&](Index p) {
    const Piece& piece = pieces_[p];
    const auto& [a, b, c] = piece.corners;
    const Vec3 way = centre - (feature.is_edge ? nearest_on_segment(centre, a, b)
                                               : nearest_on_triangle(centre, piece.corners));
    if (std::abs(dot(piece.normal, feature.normal)) < kParallel || dot(way, way) >= least)
      return least;
    nearest = &piece;
    return least = dot(way, way);
  });
  if (!nearest) return {};
  std::array<double, 3> gaps{};
  std::ranges::transform(corners, gaps.begin(), [&](const Vec3& corner) {
    return dot(nearest->corners[0] - corner, nearest->normal) /
           dot(feature.normal, nearest->normal);
  });
  return gaps;
}

}  // namespace anisotet
