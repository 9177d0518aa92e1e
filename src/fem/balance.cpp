// Where u is set, a vertex's surplus is its outflow. Where several tags meet at the vertex, each
// gets what the gradient carries through its own faces there, and they share the small remainder
// by area. That is exact for a linear solution, which sharing by area alone is not.
#include "fem/balance.hpp"

#include <algorithm>

#include "fem/element.hpp"
#include "fem/flux.hpp"

namespace anisotet {
namespace {

/// A triangle's or an edge's part in the outflow at one of its vertices.
struct OutflowClaim {
  Index element;
  bool is_edge;
  double* total;  ///< Its tag's entry in the balance.
  double estimate = 0;
};

bool has_claim(const Surface& surface, const Surface* holder) {
  if (!holder || surface.kind != holder->kind) return false;
  return surface.kind == Surface::Kind::value || surface.well == holder->well;
}

template <class Visit>
void for_each_claim(const Mesh& mesh, const Problem& problem, const System& system,
                    Balance& balance, const Visit& visit) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    double* total = &balance.outflow[mesh.triangle_tags[t]];
    const Surface& surface = surface_of(mesh, problem, t);
    for (const Index v : mesh.triangles[t]) {
      if (has_claim(surface, system.holder[v])) visit(v, OutflowClaim{Index(t), false, total});
    }
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    const auto line = problem.lines.find(mesh.edge_tags[e]);
    if (line == problem.lines.end()) continue;
    double* total = &balance.line_outflow[line->first];
    for (const Index v : mesh.edges[e]) {
      if (has_claim(line->second, system.holder[v])) visit(v, OutflowClaim{Index(e), true, total});
    }
  }
}

/// Adds the flow from each tetrahedron into its claiming faces, of which inner ones have two.
void estimate_claims(const Mesh& mesh, const Problem& problem, const FineValues& values,
                     const std::vector<bool>& is_shared,
                     std::map<Index, std::vector<OutflowClaim>>& shared) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    const Tet& tet = mesh.tets[t];
    for (const Index v : tet) {
      if (!is_shared[v]) continue;
      for (OutflowClaim& claim : shared[v]) {
        if (claim.is_edge) continue;
        for (int k = 0; k < 4; ++k) {
          const Triangle face = face_of(tet, k);
          if (!std::ranges::is_permutation(face, mesh.triangles[claim.element])) continue;
          const Vec3 flux =
              element_flux(mesh, problem, values.u, t) + element_flux(mesh, problem, values.low, t);
          claim.estimate += dot(flux, area_vector(corners(mesh, face))) / 3;
        }
      }
    }
  }
}

/// The gradient says nothing of a line's outflow, so lines take the whole remainder.
void share_out(const Mesh& mesh, double outflow, std::span<const OutflowClaim> claims) {
  const bool on_line = claims.back().is_edge;
  const auto weight = [&](const OutflowClaim& c) {
    if (!on_line) return norm(area_vector(corners(mesh, mesh.triangles[c.element])));
    if (!c.is_edge) return 0.0;
    return norm(mesh.points[mesh.edges[c.element][1]] - mesh.points[mesh.edges[c.element][0]]);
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

void add_held_outflows(const Mesh& mesh, const Problem& problem, const System& system,
                       const FineValues& values, std::span<const double> surplus,
                       Balance& balance) {
  std::vector<double*> claimant(mesh.points.size());
  std::vector<bool> is_shared(mesh.points.size());
  for_each_claim(mesh, problem, system, balance, [&](Index v, const OutflowClaim& claim) {
    if (claimant[v] && claimant[v] != claim.total) is_shared[v] = true;
    claimant[v] = claim.total;
  });
  for (std::size_t v = 0; v < claimant.size(); ++v) {
    if (claimant[v] && !is_shared[v]) *claimant[v] += surplus[v];
  }
  std::map<Index, std::vector<OutflowClaim>> shared;
  for_each_claim(mesh, problem, system, balance, [&](Index v, const OutflowClaim& claim) {
    if (is_shared[v]) shared[v].push_back(claim);
  });
  estimate_claims(mesh, problem, values, is_shared, shared);
  for (const auto& [v, claims] : shared) share_out(mesh, surplus[v], claims);
}

}  // namespace

Balance balance_of(const Mesh& mesh, const Problem& problem, const System& system,
                   const FineValues& values) {
  Balance balance;
  balance.source = system.loads.source;
  const std::vector<double> surplus = surplus_at_vertices(system, values);
  add_held_outflows(mesh, problem, system, values, surplus, balance);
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
