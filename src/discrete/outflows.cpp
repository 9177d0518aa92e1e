// Where u is set, a node's surplus is its outflow. Where several tags meet at the node, each gets
// what the gradient carries through its own faces there, and they share the small remainder by
// area. That is exact for a solution that the elements hold, which sharing by area alone is not.
#include "discrete/outflows.hpp"

#include <algorithm>

#include "discrete/pointwise/point_terms.hpp"
#include "model/terms.hpp"
#include "space/entities.hpp"
#include "space/mesh_function.hpp"
#include "space/quadrature.hpp"

namespace anisotet {
namespace {

/// A triangle's or an edge's part in the outflow at one of its nodes.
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
void for_each_claim(const System& system, Balance& balance, const Visit& visit) {
  const Mesh& mesh = system.mesh;
  const Problem& problem = system.problem;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    double* total = &balance.outflow[mesh.triangle_tags[t]];
    const Surface& surface = surface_of(mesh, problem, t);
    if (!surface.sets_value()) continue;
    for (const Index v : system.space.of_triangle(mesh, t)) {
      if (system.halo.owns(v) && has_claim(surface, system.holder[v]))
        visit(v, OutflowClaim{Index(t), false, total});
    }
  }
  for (std::size_t e = 0; e < mesh.edges.size(); ++e) {
    const auto line = problem.lines.find(mesh.edge_tags[e]);
    if (line == problem.lines.end()) continue;
    double* total = &balance.line_outflow[line->first];
    for (const Index v : system.space.of_edge(mesh, e)) {
      if (system.halo.owns(v) && has_claim(line->second, system.holder[v]))
        visit(v, OutflowClaim{Index(e), true, total});
    }
  }
}

/// A claim's face k of tetrahedron t, and the polynomial of the claim's node there.
struct ClaimedFace {
  OutflowClaim* claim;
  Index t;
  int k, polynomial;
};

/// Adds to each claim the flow out through its face, weighted by its polynomial.
void add_flows_through(const System& system, const FineValues& values,
                       const std::vector<ClaimedFace>& faces) {
  const Mesh& mesh = system.mesh;
  const MeshFunction u(mesh, system.space, values.u), low(mesh, system.space, values.low);
  const Rule<3> rule = rule_of_degree<3>(2 * u.order());
  const auto in_tet = [](const ClaimedFace& face, const QuadraturePoint<3>& point) {
    Barycentric at{};
    for (int c = 0; c < 3; ++c) at[kTetFaces[face.k][c]] = point.at[c];
    return at;
  };
  std::vector<double> levels;
  for (std::size_t k = 0; k < faces.size() * rule.size() && system.terms; ++k) {
    const ClaimedFace& face = faces[k / rule.size()];
    levels.push_back(
        system.terms->limits.nearest_to(u.value(face.t, in_tet(face, rule[k % rule.size()]))));
  }
  const std::vector<Sym3> tensors = sample_items<Sym3>(
      faces.size(), rule.size(),
      [&](std::size_t f) -> auto& { return law_of<4>(mesh, system.problem, faces[f].t).diffusion; },
      [&](std::size_t f, const auto& put) {
        const ElementMap<4> map(mesh, faces[f].t);
        for (const auto& point : rule) {
          const auto p = map.tangent(in_tet(faces[f], point));
          // Just inside, since D may jump at the face.
          const Vec3 place = point_at(p, in_tet(faces[f], point));
          put(place + 1e-6 * (p[faces[f].k] - place));
        }
      },
      levels);
  std::size_t k = 0;
  for (const ClaimedFace& face : faces) {
    const ElementMap<4> map(mesh, face.t);
    const auto [a, b, c] = kTetFaces[face.k];
    for (const auto& point : rule) {
      const Barycentric at = in_tet(face, point);
      const auto p = map.tangent(at);
      const Vec3 place = point_at(p, at);
      const double mobility = levels.empty()
                                  ? 1
                                  : law_of<4>(mesh, system.problem, face.t)
                                        .mobility.at_all({&place, 1}, {&levels[k], 1})[0];
      face.claim->estimate -=
          mobility * point.weight * basis_of(4, u.order()).value(face.polynomial, at) *
          dot(tensors[k++] * (u.gradient(face.t, at) + low.gradient(face.t, at)),
              area_vector({p[a], p[b], p[c]}));
    }
  }
}

/// Adds the flow from each tetrahedron into its claiming faces, of which inner ones have two.
void estimate_claims(const System& system, const FineValues& values,
                     const std::vector<bool>& is_shared,
                     std::map<Index, std::vector<OutflowClaim>>& shared) {
  const Mesh& mesh = system.mesh;
  std::vector<ClaimedFace> faces;
  for (std::size_t t = 0; t < mesh.tets.size() && !shared.empty(); ++t) {
    const Tet& tet = mesh.tets[t];
    const auto is_corner = [&](Index v) { return std::ranges::count(tet, v) > 0; };
    const LocalNodes nodes = system.space.of_tet(mesh, t);
    for (int i = 0; i < nodes.count; ++i) {
      if (!is_shared[nodes[i]]) continue;
      for (OutflowClaim& claim : shared[nodes[i]]) {
        if (claim.is_edge) continue;
        const Triangle& triangle = mesh.triangles[claim.element];
        if (!std::ranges::all_of(triangle, is_corner)) continue;
        faces.push_back({&claim, Index(t), face_with(tet, triangle), i});
      }
    }
  }
  add_flows_through(system, values, faces);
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

void add_held_outflows(const System& system, const FineValues& values,
                       std::span<const double> surplus, Balance& balance) {
  std::vector<double*> claimant(surplus.size());
  std::vector<bool> is_shared(surplus.size());
  for_each_claim(system, balance, [&](Index v, const OutflowClaim& claim) {
    if (claimant[v] && claimant[v] != claim.total) is_shared[v] = true;
    claimant[v] = claim.total;
  });
  for (const auto& [tag, node] : system.drain_nodes) claimant[node] = &balance.line_outflow[tag];
  for (std::size_t v = 0; v < claimant.size(); ++v) {
    if (claimant[v] && !is_shared[v]) *claimant[v] += surplus[v];
  }
  std::map<Index, std::vector<OutflowClaim>> shared;
  for_each_claim(system, balance, [&](Index v, const OutflowClaim& claim) {
    if (is_shared[v]) shared[v].push_back(claim);
  });
  estimate_claims(system, values, is_shared, shared);
  for (const auto& [v, claims] : shared) share_out(system.mesh, surplus[v], claims);
}

}  // namespace

std::map<int, double> well_values_of(const System& system, std::span<const double> u) {
  std::map<int, double> values;
  for (const auto& [number, well] : system.wells) values[number] = u[well.node];
  return values;
}

void give_wells_their_rates(const System& system, double factor, Balance& balance) {
  struct Flows {
    double sum = 0, *largest = nullptr;
  };
  std::map<int, Flows> wells;
  const auto collect = [&](const std::map<int, Surface>& conditions, std::map<int, double>& flows) {
    for (auto& [tag, flow] : flows) {
      const auto found = conditions.find(tag);
      if (found == conditions.end() || found->second.kind != Surface::Kind::total_rate) continue;
      auto& [sum, largest] = wells[found->second.well];
      sum += flow;
      if (!largest || std::abs(flow) >= std::abs(*largest)) largest = &flow;
    }
  };
  collect(system.problem.surfaces, balance.outflow);
  collect(system.problem.lines, balance.line_outflow);
  for (const auto& [number, flows] : wells)
    *flows.largest = factor * system.wells.at(number).rate - (flows.sum - *flows.largest);
}

Balance balance_of(const System& system, const FineValues& values,
                   std::span<const double> surplus) {
  Balance balance;
  const Loads& loads = system.loads;
  const PointFlows more = system.terms ? system.terms->flows(values.u) : PointFlows{};
  std::array<double, 3> sums{};
  for (std::size_t v = 0; v < loads.at_node.size(); ++v) {
    const double load = net_load(loads, values, v) + more.from_regions_at(v);
    sums[0] += std::abs(load);
    sums[1] += load;
    sums[2] += loads.at_node[v] - load;
  }
  Team& team = system.halo.team();
  const auto [sizes, net_loads, taken] = team.sum(sums);
  balance.source = loads.source - taken;
  balance.gross_source = (sizes + std::abs(net_loads)) / 2;
  add_held_outflows(system, values, surplus, balance);
  for (const auto& [tag, inflow] : system.loads.inflow)
    balance.outflow[tag] -= team.leads() ? inflow : 0;
  for (const Exchange& exchange : system.exchanges) {
    balance.outflow[exchange.tag] += values.outflow(exchange);
  }

  for (const auto& [tag, flow] : more.outflow) balance.outflow[tag] += flow;
  balance.outflow = team.sum(std::move(balance.outflow));
  balance.line_outflow = team.sum(std::move(balance.line_outflow));
  double net = -balance.source;
  for (const auto& [tag, rate] : balance.outflow) net += rate;
  for (const auto& [tag, rate] : balance.line_outflow) net += rate;
  balance.throughflow = throughflow(system, values, surplus, more);
  balance.imbalance = balance.throughflow > 0 ? net / balance.throughflow : 0;
  return balance;
}

}  // namespace anisotet
