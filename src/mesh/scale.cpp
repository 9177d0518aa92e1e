#include "mesh/scale.hpp"

#include "mesh/elements.hpp"

namespace anisotet {

void scale_mesh(double factor, Mesh& mesh, std::vector<EdgeOnCurve>& curves) {
  // An edge is known by the very bits of its centre, so that is found anew.
  const std::vector<CurvedEdge> curved = std::exchange(mesh.curved_edges, {});
  const std::vector<EdgeOnCurve> on_curves = std::exchange(curves, {});
  for (std::size_t t = 0; t < mesh.tets.size() && !curved.empty(); ++t) {
    const auto p = corners(mesh, mesh.tets[t]);
    for (const auto [a, b] : kTetEdges) {
      const Vec3 centre = 0.5 * (factor * p[a] + factor * p[b]),
                 bulge = bulge_between(curved, p[a], p[b]);
      if (bulge != Vec3{}) mesh.curved_edges.push_back({centre, centre + factor * bulge});
      if (const int curve = curve_between(on_curves, p[a], p[b]); curve != 0)
        curves.push_back({centre, curve});
    }
  }
  sort_curved_edges(mesh.curved_edges);
  sort_edges_on_curves(curves);
  for (Vec3& p : mesh.points) p = factor * p;
}

}  // namespace anisotet
