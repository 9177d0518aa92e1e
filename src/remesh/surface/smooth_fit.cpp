#include "remesh/surface/smooth_fit.hpp"

#include <algorithm>

#include "mesh/curved_edges.hpp"
#include "metric/tensors.hpp"
#include "remesh/surface/cubics.hpp"
#include "remesh/surface/local_shapes.hpp"

namespace anisotet::remeshing {
namespace {

/// The facets only lead to a point of the fit, so they may be this share of the tolerance from it.
constexpr double kTessellationShare = 0.5;
/// Edges of length h leave a gap of h^2 k / 6 at a curvature k, and some are longer than asked.
constexpr double kSquaredSizeByGap = 4;
/// A rough sample says little of the surface. So without a tolerance of the user's, curvature asks
/// for no size below this share of the input's, and no gap below that share of the input's own.
constexpr double kFinestShare = 0.35, kLeastShareOfSag = 0.1;

/// One cubic for each edge of the graph, from its first end, which the faces on it share.
class EdgeCubics {
 public:
  EdgeCubics(const Mesh& mesh, const SurfaceGraph& graph, const Skeleton& skeleton,
             const Geometry& geometry)
      : mesh_(mesh),
        graph_(graph),
        geometry_(geometry),
        curve_of_(curves_of_edges(graph, skeleton)),
        patches(mesh, graph, skeleton, geometry, curve_of_),
        lines(line_shapes(mesh, skeleton)) {}

  Cubic from_to(Index a, Index b) const {
    Cubic cubic = along(graph_.edge_between({std::min(a, b), std::max(a, b)}));
    if (a > b) std::ranges::reverse(cubic);
    return cubic;
  }

 private:
  static std::vector<Index> curves_of_edges(const SurfaceGraph& graph, const Skeleton& skeleton) {
    std::vector<Index> curves(graph.edges.size(), kNone);
    for (const Cell<2>& segment : skeleton.segments)
      curves[&graph.edge_between(segment.v) - graph.edges.data()] = segment.label;
    return curves;
  }

  Cubic along(const SurfaceEdge& edge) const {
    const auto [a, b] = corners(mesh_, edge.v);
    const Index curve = curve_of_[&edge - graph_.edges.data()];
    if (curve != kNone && !geometry_.curves[curve].smooth) return parabola_between(a, b, {});
    if (const Vec3 bulge = bulge_between(mesh_.curved_edges, a, b); bulge != Vec3{})
      return parabola_between(a, b, bulge);
    const Vec3 chord = normalized(b - a);
    std::array<Vec3, 2> tangents;
    for (int k = 0; k < 2; ++k) {
      if (curve == kNone) {
        const Vec3& normal = patches.at(graph_.faces_at(edge)[0], edge.v[k]).normal;
        tangents[k] = chord - dot(chord, normal) * normal;
      } else {
        // At a corner it ends as a circle would.
        const Vec3 &own = lines[edge.v[k]].tangent, &other = lines[edge.v[1 - k]].tangent;
        tangents[k] = own != Vec3{} ? own : 2 * dot(other, chord) * chord - other;
      }
    }
    return cubic_between(a, tangents[0], b, tangents[1]);
  }

  const Mesh& mesh_;
  const SurfaceGraph& graph_;
  const Geometry& geometry_;
  std::vector<Index> curve_of_;

 public:
  const PatchShapes patches;
  const std::vector<LineShape> lines;
};

template <std::size_t N>
void tessellate(const std::vector<Cell<N>>& cells, const EdgeCubics& cubics,
                std::vector<Feature>& features) {
  const Rows by_feature = group_into_rows(features.size(), [&](const auto& put) {
    for (Index c = 0; c < std::ssize(cells); ++c) put(cells[c].label, c);
  });
  parallel_tasks(features.size(), [&](std::size_t label) {
    Feature& feature = features[label];
    if (!feature.needs_fit()) return;
    std::vector<std::array<Cubic, N == 2 ? 1 : 3>> outlines(by_feature[label].size());
    double sag = 0;
    for (std::size_t i = 0; i < outlines.size(); ++i) {
      const auto& v = cells[by_feature[label][i]].v;
      for (std::size_t k = 0; k < outlines[i].size(); ++k) {
        outlines[i][k] = cubics.from_to(v[k], v[(k + 1) % N]);
        sag += sag_of(outlines[i][k]) / double(outlines.size() * outlines[i].size());
      }
    }
    if (!feature.has_own_tolerance)
      feature.tolerance = std::max(feature.tolerance, kLeastShareOfSag * sag);
    Tessellation fit;
    for (const auto& outline : outlines) {
      if constexpr (N == 2) {
        fit.add(outline[0], kTessellationShare * feature.tolerance);
      } else {
        fit.add(outline, kTessellationShare * feature.tolerance);
      }
    }
    feature.facets = Facets(std::move(fit.facets), std::move(fit.bulges));
  });
}

std::vector<CurvatureDemand> sizes_by_curvature(const Mesh& mesh,
                                                const std::vector<double>& volumes,
                                                const Skeleton& skeleton, const Geometry& geometry,
                                                const EdgeCubics& cubics) {
  std::vector<CurvatureDemand> sizes;

  const auto add = [&](Index v, const Sym3& curvature, const Feature& feature,
                       const Vec3& normal = {}) {
    const double least = feature.has_own_tolerance ? 0 : kFinestShare * std::cbrt(volumes[v]);
    const double squared_size = std::max(kSquaredSizeByGap * feature.tolerance,
                                         least * least * largest_eigenvalue(curvature));
    sizes.push_back({v, 1 / squared_size * curvature, feature.tolerance * normal});
  };
  for (Index f = 0; f < std::ssize(skeleton.triangles); ++f) {
    const Feature& patch = geometry.patches[skeleton.triangles[f].label];
    for (const Index v : skeleton.triangles[f].v) {
      if (patch.needs_fit())
        add(v, cubics.patches.at(f, v).curvature, patch, cubics.patches.at(f, v).normal);
    }
  }
  for (const Cell<2>& segment : skeleton.segments) {
    const Feature& curve = geometry.curves[segment.label];
    if (!curve.needs_fit()) continue;
    const auto [a, b] = corners(mesh, segment.v);
    const double bend = 8 * norm(bulge_between(mesh.curved_edges, a, b)) / dot(b - a, b - a);
    for (int k = 0; k < 2; ++k) {
      const LineShape &own = cubics.lines[segment.v[k]], &other = cubics.lines[segment.v[1 - k]];
      if (own.tangent != Vec3{}) {
        add(segment.v[k], own.curvature * outer(own.tangent), curve);
      } else {
        add(segment.v[k], std::max(bend, other.curvature) * outer(normalized(b - a)), curve);
      }
    }
  }
  std::ranges::stable_sort(sizes, {}, &CurvatureDemand::vertex);
  const auto is_repeat = [](const CurvatureDemand& a, const CurvatureDemand& b) {
    return a.vertex == b.vertex && a.tensor == b.tensor;
  };
  sizes.erase(std::unique(sizes.begin(), sizes.end(), is_repeat), sizes.end());
  return sizes;
}

}  // namespace

void fit_smooth_features(const Mesh& mesh, const Bulk& bulk, const SurfaceGraph& graph,
                         const Skeleton& skeleton, Geometry& geometry) {
  if (std::ranges::none_of(geometry.patches, &Feature::needs_fit) &&
      std::ranges::none_of(geometry.curves, &Feature::needs_fit))
    return;
  const EdgeCubics cubics(mesh, graph, skeleton, geometry);
  tessellate(skeleton.segments, cubics, geometry.curves);
  tessellate(skeleton.triangles, cubics, geometry.patches);
  geometry.curvature_sizes =
      sizes_by_curvature(mesh, bulk.vertex_volumes(), skeleton, geometry, cubics);
}

}  // namespace anisotet::remeshing
