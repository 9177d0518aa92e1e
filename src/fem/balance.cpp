// Where u is set, a vertex's surplus is its outflow. Where several tags meet at the vertex, each
// gets what the gradient carries through its own faces there, and they share the small remainder
// by area. That is exact for a linear solution, which sharing by area alone is not.
#include "fem/balance.hpp"

#include <algorithm>
#include <utility>

#include "fem/element.hpp"
#include "fem/flux.hpp"

namespace anisotet {
namespace {

/// A triangle's or an edge's part in the outflow at one of its vertices.
struct OutflowClaim {
  Index vertex;
  Index triangle;  ///< kNone for an edge.
  double* total;   ///< Its tag's entry in the balance.
  double measure;
  double estimate = 0;
};

bool has_claim(const Surface& surface, const Surface* holder) {
  if (!holder || surface.kind != holder->kind) return false;
  return surface.kind == Surface::Kind::value || surface.well == holder->well;
}

std::vector<OutflowClaim> outflow_claims(const Mesh& mesh, const Problem& problem,
                                         const System& system, Balance& balance) {
  std::vector<OutflowClaim> claims;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    double* total = &balance.outflow[mesh.triangle_tags[t]];
    const Surface& surface = surface_of(mesh, problem, t);
    const double area = norm(area_vector(corners(mesh, mesh.triangles[t])));
    for (const Index v : mesh.triangles[t]) {
      if (has_claim(surface, system.holder[v])) claims.push_back({v, Index(t), total, area});
    }
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    const auto line = problem.lines.find(mesh.edge_tags[e]);
    if (line == problem.lines.end()) continue;
    double* total = &balance.line_outflow[line->first];
    const double length = norm(mesh.points[mesh.edges[e][1]] - mesh.points[mesh.edges[e][0]]);
    for (const Index v : mesh.edges[e]) {
      if (has_claim(line->second, system.holder[v])) claims.push_back({v, kNone, total, length});
    }
  }
  std::stable_sort(claims.begin(), claims.end(),
                   [](const OutflowClaim& a, const OutflowClaim& b) { return a.vertex < b.vertex; });
  return claims;
}

/// The claims at each vertex that several tags share; nothing at the others.
std::vector<std::span<OutflowClaim>> shared_claims(std::vector<OutflowClaim>& claims,
                                                   std::size_t vertex_count) {
  std::vector<std::span<OutflowClaim>> shared(vertex_count);
  for (auto first = claims.begin(); first != claims.end();) {
    const auto last = std::find_if(first, claims.end(),
                                   [&](const OutflowClaim& c) { return c.vertex != first->vertex; });
    if (std::any_of(first, last, [&](const OutflowClaim& c) { return c.total != first->total; })) {
      shared[first->vertex] = {first, last};
    }
    first = last;
  }
  return shared;
}

/// Adds the flow from each tetrahedron into its claiming faces, of which inner ones have two.
void estimate_claims(const Mesh& mesh, const Problem& problem, const FineValues& values,
                     const std::vector<std::span<OutflowClaim>>& shared) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Tet& tet = mesh.tets[t];
    for (const Index v : tet) {
      for (OutflowClaim& claim : shared[v]) {
        if (claim.triangle == kNone) continue;
        for (int k = 0; k < 4; ++k) {
          const Triangle face = face_of(tet, k);
          if (!std::ranges::is_permutation(face, mesh.triangles[claim.triangle])) continue;
          const Vec3 flux = element_flux(mesh, problem, values.u, t) +
                            element_flux(mesh, problem, values.low, t);
          claim.estimate += dot(flux, area_vector(corners(mesh, face))) / 3;
        }
      }
    }
  }
}

/// The gradient says nothing of a line's outflow, so lines take the whole remainder.
void share_out(double outflow, std::span<const OutflowClaim> claims) {
  const bool on_line = claims.back().triangle == kNone;
  const auto weight = [&](const OutflowClaim& c) {
    return on_line == (c.triangle == kNone) ? c.measure : 0;
  };
  double remainder = outflow, all_weights = 0;
  for (const OutflowClaim& claim : claims) {
    remainder -= claim.estimate;
    all_weights += weight(claim);
  }
  for (const OutflowClaim& claim : claims) {
    *claim.total += claim.estimate + remainder * (weight(claim) / all_weights);
  }
}

}  // namespace

Balance balance_of(const Mesh& mesh, const Problem& problem, const System& system,
                   const FineValues& values) {
  Balance balance;
  balance.source = system.loads.source;
  const std::vector<double> surplus = surplus_at_vertices(system, values);
  std::vector<OutflowClaim> claims = outflow_claims(mesh, problem, system, balance);
  const auto shared = shared_claims(claims, mesh.points.size());
  estimate_claims(mesh, problem, values, shared);
  Index previous = kNone;
  for (const OutflowClaim& claim : claims) {
    const Index v = claim.vertex;
    if (std::exchange(previous, v) == v) continue;
    share_out(surplus[v], shared[v].empty() ? std::span(&claim, 1) : shared[v]);
  }
  for (const auto& [tag, inflow] : system.loads.inflow) balance.outflow[tag] -= inflow;
  for (const Exchange& exchange : system.exchanges) {
    balance.outflow[exchange.tag] += values.outflow(exchange);
  }

  double net = -balance.source;
  for (const auto& [tag, rate] : balance.outflow) net += rate;
  for (const auto& [tag, rate] : balance.line_outflow) net += rate;
  const double flow = throughflow(system, values, surplus);
  balance.imbalance = flow > 0 ? net / flow : 0;
  return balance;
}

}  // namespace anisotet
