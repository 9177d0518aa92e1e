#include "remesh/operators/swap.hpp"

#include <algorithm>

#include "remesh/quality/ring.hpp"
#include "remesh/surface/on_surface.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// The edge opposite ab in a tetrahedron, in the ring's order.
Edge rim_of(const Cell<4>& tet, Index a, Index b) {
  const int i = tet.place_of(a), j = tet.place_of(b), first = kEvenThird[i][j];
  return {tet.v[first], tet.v[6 - i - j - first]};
}

struct Shell {
  static constexpr int kMostShell = 2 * kLargestRing;
  std::array<Index, kMostShell> starts, ends;  ///< Of the rims.
  std::array<int, kMostShell> regions;
  int size = 0;

  /// From one vertex round to another, or to itself. Empty if no element leads on from there.
  Ring walk(Index from, Index to) const {
    Ring ring;
    for (Index at = from; ring.size <= kLargestRing;) {
      ring.v[ring.size++] = at;
      if (at == to && ring.size > 1) return ring;
      // One more than the place of the rim that starts there; a branch would be a guess.
      int found = 0;
      for (int i = 0; i < kMostShell; ++i) found += starts[i] == at ? i + 1 : 0;
      if (found == 0 || found > size) break;
      ring.region = regions[found - 1];
      at = ends[found - 1];
    }
    return {};
  }
};

/// Finds the cheapest triangulation of a ring by dynamic programming.
class RingFiller {
 public:
  RingFiller(Part& part, Index a, Index b, const Ring& ring)
      : part_(part), a_(a), b_(b), ring_(ring), triangles_(triangles_of_ring(ring.size)) {}

  /// Adds the two elements of each triangle to the cavity. Returns their cost, or infinity if it is
  /// over the budget.
  double fill(double longest, double budget) {
    const int n = ring_.size;
    const bool is_quick = budget < cost(kDoubtful) &&
                          measure_ring(part_.quick, a_, b_, ring_, longest, part_.aim, options_);
    for (int i = 0; i + 1 < n; ++i) best_[i][i + 1].cost = 0;
    for (int span = 2, t = 0; span < n; ++span) {
      if (!is_quick) measure_in_full(t, t + (n - span) * (span - 1), longest, budget);
      for (int i = 0, j = span; j < n; ++i, ++j) {
        Filling best{kInfinity, t};
        for (int k = i + 1; k < j; ++k, ++t) {
          const double total = best_[i][k].cost + best_[k][j].cost + options_.costs[t];
          best.triangle = total < best.cost ? t : best.triangle;
          best.cost = std::min(best.cost, total);
        }
        best_[i][j] = best;
      }
    }
    if (!(best_[0][n - 1].cost < budget)) return kInfinity;
    add_elements(0, n - 1);
    return best_[0][n - 1].cost;
  }

 private:
  /// The best filling of the polygon from vertex i to vertex j, by its triangle on that chord.
  struct Filling {
    double cost;
    int triangle;
  };

  std::array<Cell<4>, 2> elements_on(int t) const {
    const Index p = ring_.v[triangles_.i[t]], q = ring_.v[triangles_.k[t]],
                r = ring_.v[triangles_.j[t]];
    return {{{{a_, p, q, r}, ring_.region}, {{b_, r, q, p}, ring_.region}}};
  }

  /// For the triangles of one span, but only those that can still fit the budget.
  void measure_in_full(int begin, int end, double longest, double budget) {
    thread_local std::vector<int> listed;
    thread_local std::vector<Cell<4>> tets;
    listed.clear();
    tets.clear();
    for (int t = begin; t < end; ++t) {
      const int i = triangles_.i[t], k = triangles_.k[t], j = triangles_.j[t];
      options_.costs[t] = kInfinity;
      if (!(best_[i][k].cost + best_[k][j].cost < budget)) continue;
      if (j - i < ring_.size - 1 && part_.length(ring_.v[i], ring_.v[j], ring_.region) > longest)
        continue;
      listed.push_back(t);
      for (const Cell<4>& tet : elements_on(t)) tets.push_back(tet);
    }
    part_.quick.measure(part_.nodes, tets);
    for (std::size_t o = 0; o < listed.size(); ++o) {
      const int t = listed[o];
      options_.with_a[t] = tets[2 * o].distortion;
      options_.with_b[t] = tets[2 * o + 1].distortion;
      options_.costs[t] = cost(options_.with_a[t]) + cost(options_.with_b[t]);
    }
  }

  void add_elements(int i, int j) {
    if (j - i < 2) return;
    const int t = best_[i][j].triangle;
    const auto pair = elements_on(t);
    part_.cavity.tets.added.push_back({pair[0].v, ring_.region, options_.with_a[t]});
    part_.cavity.tets.added.push_back({pair[1].v, ring_.region, options_.with_b[t]});
    add_elements(i, triangles_.k[t]);
    add_elements(triangles_.k[t], j);
  }

  Part& part_;
  Index a_, b_;
  const Ring& ring_;
  const RingTriangles& triangles_;
  RingOptions options_;
  std::array<std::array<Filling, kLargestRing>, kLargestRing> best_;
};

bool fill_surface_shell(Part& part, Index a, Index b, const Shell& shell, const Feature& patch,
                        double longest, double budget) {
  Replacement<3>& triangles = part.cavity.triangles;
  part.triangles.find_all(a, b, triangles.removed);
  const Cell<3> first = part.triangles[triangles.removed[0]];
  const auto wing = [&](const Cell<3>& t) { return t.v[0] ^ t.v[1] ^ t.v[2] ^ a ^ b; };
  const Index p = wing(first), q = wing(part.triangles[triangles.removed[1]]);
  for (const Ring& ring : {shell.walk(p, q), shell.walk(q, p)}) {
    if (ring.size == 0) continue;
    if (ring.size == 2 || ring.size > kLargestRing || part.length(p, q, ring.region) > longest)
      return false;
    budget -= RingFiller(part, a, b, ring).fill(longest, budget);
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
double swap_budget(const Part& part, double allowance, double relief = 0) {
  return part.score_removed().total * (1 + relief - tuning::kLeastSwapShare) + allowance -
         tuning::kLeastSwapGain;
}

}  // namespace

bool swap_edge(Part& part, Index a, Index b, double allowance, double longest, Prospect prospect) {
  const Support support = support_of(part, a, b);
  if (!part.geometry.allowed.swap || support.kind == Kind::curve || support.frozen()) return false;
  Cavity& cavity = part.cavity;
  cavity.clear();
  part.tets.find_all(a, b, cavity.tets.removed);
  const int count = static_cast<int>(cavity.tets.removed.size());
  const int added = count - (support.feature && support.feature->outer ? 2 : 4);
  if (count == 0 || count > Shell::kMostShell || added > prospect.most_added) return false;
  // The cap keeps an inverted element, whose cost is finite, from ever fitting the budget.
  const double budget =
      std::min(swap_budget(part, allowance, prospect.relief), cost(kInverted) / 2);
  if (budget < prospect.least_mean_cost * (count + added)) return false;
  ++part.counts[Operator::edge_swap].tried;
  Shell shell;
  shell.starts.fill(kNone);
  for (const Index t : cavity.tets.removed) {
    const auto [start, end] = rim_of(part.tets[t], a, b);
    shell.starts[shell.size] = start;
    shell.ends[shell.size] = end;
    shell.regions[shell.size++] = part.tets[t].label;
  }
  if (support.feature) {
    if (!fill_surface_shell(part, a, b, shell, *support.feature, longest, budget)) return false;
  } else {
    Ring ring = shell.walk(shell.starts[0], shell.starts[0]);
    if (--ring.size != shell.size) return false;
    if (RingFiller(part, a, b, ring).fill(longest, budget) == kInfinity) return false;
  }
  ++part.counts[Operator::edge_swap].done;
  part.apply_cavity(prospect.relief > 0);
  return true;
}

bool swap_face(Part& part, Index tet, int k, double allowance, double longest) {
  const Cell<4> near = part.tets[tet];
  auto [a, b, c] = face_of(near.v, k);
  if (!part.is_open(a)) std::swap(a, part.is_open(b) ? b : c);
  if (!part.geometry.allowed.swap || !part.is_open(a) || part.triangles.find(a, b, c) != kNone)
    return false;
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
