#include "remesh/operators/swap.hpp"

#include <algorithm>

#include "remesh/surface/on_surface.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

constexpr int kLargestRing = 8;

/// The vertices around an edge ab, in the order in which (a, b, one, the next) has positive volume.
/// Between two surface faces it is open; its ends are then joined by the new surface edge.
struct Ring {
  std::array<Index, kLargestRing + 1> v;
  int size = 0, region = 0;
};

/// The edge opposite ab in a tetrahedron, in the ring's order.
Edge rim_of(const Cell<4>& tet, Index a, Index b) {
  constexpr std::array<std::array<int, 4>, 4> kFirst{
      {{0, 2, 3, 1}, {3, 0, 0, 2}, {1, 3, 0, 0}, {2, 0, 1, 0}}};
  const int i = tet.place_of(a), j = tet.place_of(b), first = kFirst[i][j];
  return {tet.v[first], tet.v[6 - i - j - first]};
}

struct Shell {
  std::array<Edge, 2 * kLargestRing> rims;
  std::array<int, 2 * kLargestRing> regions;
  int size = 0;

  /// From one vertex round to another, or to itself. Empty if no element leads on from there.
  Ring walk(Index from, Index to) const {
    Ring ring;
    for (Index at = from; ring.size <= kLargestRing;) {
      ring.v[ring.size++] = at;
      if (at == to && ring.size > 1) return ring;
      int i = 0;
      while (i < size && rims[i][0] != at) ++i;
      if (i == size) break;
      ring.region = regions[i];
      at = rims[i][1];
    }
    return {};
  }
};

std::array<Cell<4>, 2> elements_on(Index a, Index b, const Ring& ring, int i, int k, int j) {
  return {{{{a, ring.v[i], ring.v[k], ring.v[j]}, ring.region},
           {{b, ring.v[j], ring.v[k], ring.v[i]}, ring.region}}};
}

/// Finds the cheapest triangulation of a ring by dynamic programming, and adds the two elements
/// of each triangle to the cavity. Returns their cost, or infinity if it is over the budget.
double fill_ring(Part& part, Index a, Index b, const Ring& ring, double longest, double budget) {
  /// The best filling of the polygon from vertex i to vertex j, by its triangle on that chord.
  struct Filling {
    double cost;
    int apex;
    std::array<float, 2> distortions;
  };
  std::array<std::array<Filling, kLargestRing + 1>, kLargestRing + 1> best;
  struct Triple {
    int i, k, j;
  };
  thread_local std::vector<Triple> triples;
  thread_local std::vector<Cell<4>> options;
  const int n = ring.size;
  for (int i = 0; i + 1 < n; ++i) best[i][i + 1].cost = 0;
  for (int span = 2; span < n; ++span) {
    triples.clear();
    options.clear();
    for (int i = 0, j = span; j < n; ++i, ++j) {
      best[i][j].cost = kInfinity;
      bool measured = span == n - 1;
      for (int k = i + 1; k < j; ++k) {
        if (!(best[i][k].cost + best[k][j].cost < budget)) continue;
        if (!std::exchange(measured, true) &&
            part.length(ring.v[i], ring.v[j], ring.region) > longest)
          break;
        triples.push_back({i, k, j});
        for (const Cell<4>& tet : elements_on(a, b, ring, i, k, j)) options.push_back(tet);
      }
    }
    // Every triangulation cuts off an ear.
    if (triples.empty() && span == 2) return kInfinity;
    measure(part.nodes, options, part.aim);
    for (std::size_t o = 0; o < triples.size(); ++o) {
      const auto [i, k, j] = triples[o];
      const std::array distortions{options[2 * o].distortion, options[2 * o + 1].distortion};
      const double total =
          best[i][k].cost + best[k][j].cost + cost(distortions[0]) + cost(distortions[1]);
      if (total < best[i][j].cost) best[i][j] = {total, k, distortions};
    }
  }
  if (!(best[0][n - 1].cost < budget)) return kInfinity;
  const auto add = [&](const auto& self, int i, int j) -> void {
    if (j - i < 2) return;
    const Filling& filling = best[i][j];
    const auto pair = elements_on(a, b, ring, i, filling.apex, j);
    for (const int side : {0, 1}) {
      part.cavity.tets.added.push_back({pair[side].v, ring.region, filling.distortions[side]});
    }
    self(self, i, filling.apex);
    self(self, filling.apex, j);
  };
  add(add, 0, n - 1);
  return best[0][n - 1].cost;
}

bool fill_surface_shell(Part& part, Index a, Index b, const Shell& shell, const Feature& patch,
                        double longest, double budget) {
  Replacement<3>& triangles = part.cavity.triangles;
  part.triangles.find_all(a, b, triangles.removed);
  const Cell<3> first = part.triangles[triangles.removed[0]];
  const auto wing = [&](const Cell<3>& t) { return t.v[0] ^ t.v[1] ^ t.v[2] ^ a ^ b; };
  const Index p = wing(first), q = wing(part.triangles[triangles.removed[1]]);
  for (const Ring& ring : {shell.walk(p, q), shell.walk(q, p)}) {
    if (ring.size == 0) continue;
    if (ring.size == 2 || part.length(p, q, ring.region) > longest) return false;
    budget -= fill_ring(part, a, b, ring, longest, budget);
    if (!(budget > 0)) return false;
  }
  const int sides = (shell.walk(p, q).size > 0) + (shell.walk(q, p).size > 0);
  if (shell.walk(p, q).size + shell.walk(q, p).size != shell.size + sides) return false;

  triangles.added = {first.with(a, q), first.with(b, q)};
  if (patch.flat && !patch.rough) return true;
  const bool is_new = part.is_open(p) ? part.tets.find(p, q) == kNone
                                      : part.is_open(q) && part.tets.find(q, p) == kNone;
  return is_new && std::ranges::all_of(triangles.added, [&](const Cell<3>& t) {
           return patch.flat || may_replace(part, first, part.nodes.points(t.v));
         });
}

/// What the elements that take the place of the cavity's may cost.
double swap_budget(const Part& part, double allowance) {
  return part.score_removed().total * (1 - tuning::kLeastSwapShare) + allowance -
         tuning::kLeastSwapGain;
}

}  // namespace

bool swap_edge(Part& part, Index a, Index b, double allowance, double longest) {
  const Support support = support_of(part, a, b);
  if (support.kind == Kind::curve || support.frozen()) return false;
  ++part.counts[Operator::edge_swap].tried;
  Cavity& cavity = part.cavity;
  cavity.clear();
  part.tets.find_all(a, b, cavity.tets.removed);
  Shell shell;
  if (cavity.tets.removed.empty() || cavity.tets.removed.size() > shell.rims.size()) return false;
  for (const Index t : cavity.tets.removed) {
    shell.regions[shell.size] = part.tets[t].label;
    shell.rims[shell.size++] = rim_of(part.tets[t], a, b);
  }
  // The cap keeps an inverted element, whose cost is finite, from ever fitting the budget.
  const double budget = std::min(swap_budget(part, allowance), cost(kInverted) / 2);
  if (support.feature) {
    if (!fill_surface_shell(part, a, b, shell, *support.feature, longest, budget)) return false;
  } else {
    Ring ring = shell.walk(shell.rims[0][0], shell.rims[0][0]);
    if (--ring.size != shell.size) return false;
    if (fill_ring(part, a, b, ring, longest, budget) == kInfinity) return false;
  }
  ++part.counts[Operator::edge_swap].done;
  part.apply_cavity();
  return true;
}

bool swap_face(Part& part, Index tet, int k, double allowance, double longest) {
  const Cell<4> near = part.tets[tet];
  auto [a, b, c] = face_of(near.v, k);
  if (!part.is_open(a)) std::swap(a, part.is_open(b) ? b : c);
  if (!part.is_open(a) || part.triangles.find(a, b, c) != kNone) return false;
  ++part.counts[Operator::face_swap].tried;
  for (const Index t : part.tets.at(a)) {
    const Cell<4>& far = part.tets[t];
    if (t == tet || !far.has(b) || !far.has(c)) continue;
    const Index apex = far.v[0] ^ far.v[1] ^ far.v[2] ^ far.v[3] ^ a ^ b ^ c;
    if (part.length(near.v[k], apex, near.label) > longest) return false;
    part.cavity.clear();
    part.cavity.tets.removed = {tet, t};
    part.cavity.tets.added = {near.with(a, apex), near.with(b, apex), near.with(c, apex)};
    const Score after = part.score_added();
    const double budget = swap_budget(part, allowance);
    if (after.worst >= kInverted || after.total >= budget) return false;
    ++part.counts[Operator::face_swap].done;
    part.apply_cavity();
    return true;
  }
  return false;
}

}  // namespace anisotet::remeshing
