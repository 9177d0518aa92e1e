#include "remesh/operators/collapse.hpp"

#include <algorithm>

#include "remesh/operators/edges.hpp"
#include "remesh/surface/on_surface.hpp"
#include "remesh/tuning.hpp"

namespace anisotet::remeshing {
namespace {

/// A vertex may only leave along an edge of its own patch or curve.
bool may_slide(const Part& part, Index v, const Support& edge) {
  return part.geometry.allowed.insert && part.is_open(v) && !part.nodes[v].lattice &&
         part.nodes[v].kind == edge.kind;
}

bool may_leave(const Part& part, Index v, const Support& edge) {
  return may_slide(part, v, edge) || may_slide(part, v, {});
}

bool is_on_uneven_feature(const Part& part, Index v) {
  return std::ranges::any_of(part.triangles.at(v),
                             [&](Index t) {
                               const Feature& patch =
                                   part.geometry.patches[part.triangles[t].label];
                               return !patch.flat || patch.rough;
                             }) ||
         support_of(part, v).curved();
}

/// On flat surfaces positive volumes prove that the mesh stays a mesh. On curved ones the edge's
/// ends must also have no common neighbour other than those of the cells that vanish.
bool keeps_topology(const Part& part, Index v, Index w) {
  if (!part.is_open(w)) return false;
  for (const Index t : part.tets.at(v)) {
    for (const Index x : part.tets[t].v) {
      if (x == v || x == w || part.tets.find(w, x) == kNone) continue;
      if (part.tets.find(v, w, x) == kNone || part.segments.find(v, x) != kNone) return false;
      if (part.triangles.find(v, x) != kNone && part.triangles.find(v, w, x) == kNone) return false;
    }
  }
  // A vanishing element must not take a piece of surface with it, nor press two together.
  return std::ranges::none_of(part.triangles.at(v), [&](Index t) {
    const auto [a, b, c] = part.triangles[t].with(v, w).v;
    return !part.triangles[t].has(w) && part.tets.find(a, b, c) != kNone;
  });
}

/// Whether the edges from `target` to the neighbours of v are short enough. An edge that was too
/// long already may stay so.
bool stays_in_reach(Part& part, Index v, Index partner, Index target, double longest) {
  part.seen.clear(part.nodes.size());
  part.seen.insert(v);
  for (const Index t : part.tets.at(v)) {
    if (target != partner || !part.tets[t].has(partner)) continue;
    for (const Index x : part.tets[t].v) part.seen.insert(x);
  }
  part.seen.insert(partner);
  for (const Index t : part.tets.at(v)) {
    const Cell<4>& tet = part.tets[t];
    for (const Index x : tet.v) {
      if (!part.seen.insert(x)) continue;
      const double length = part.length(target, x, tet.label);
      if (length > longest && length > tuning::kTolerableStretch * part.length(v, x, tet.label))
        return false;
    }
  }
  return true;
}

/// Fills the cavity in which v goes to `target`: w, or a new vertex to which w goes too.
void fill_contraction(Part& part, Index v, Index w, Index target) {
  const auto fill = [&](auto& change, const auto& cells) {
    change.contract(cells, v, w, target);
    if (target != w) change.contract(cells, w, v, target);
  };
  part.cavity.clear();
  fill(part.cavity.tets, part.tets);
  fill(part.cavity.triangles, part.triangles);
  fill(part.cavity.segments, part.segments);
}

/// The change in cost if v went to `target`, or infinity if it may not.
double try_contraction(Part& part, Index v, Index w, Index target, const Limits& limits) {
  const bool halfway = target != w;
  if (!stays_in_reach(part, v, w, target, limits.longest)) return kInfinity;
  if (halfway && !stays_in_reach(part, w, v, target, limits.longest)) return kInfinity;
  fill_contraction(part, v, w, target);
  const Score before = part.score_removed(), after = part.score_added();
  if (part.cavity.tets.added.empty() || !limits.allow(before, after)) return kInfinity;
  if (part.nodes[v].kind != Kind::volume && is_on_uneven_feature(part, v)) {
    const Vec3& point = part.nodes[target].point;
    if (!keeps_topology(part, v, w) || !surface_allows(part, v, point, w)) return kInfinity;
    if (halfway && !(keeps_topology(part, w, v) && surface_allows(part, w, point, v))) {
      return kInfinity;
    }
  }
  return after.total - before.total;
}

void finish_contraction(Part& part, Index v, Index w, Index target) {
  ++part.counts[Operator::collapse].done;
  part.apply_cavity();
  part.remove_node(v);
  if (target != w) part.remove_node(w);
}

}  // namespace

bool collapse_onto(Part& part, Index v, Index neighbour, const Limits& limits) {
  ++part.counts[Operator::collapse].tried;
  if (!may_leave(part, v, support_of(part, v, neighbour))) return false;
  if (try_contraction(part, v, neighbour, neighbour, limits) == kInfinity) return false;
  finish_contraction(part, v, neighbour, neighbour);
  return true;
}

Index collapse_edge(Part& part, Index a, Index b, const Limits& limits) {
  if (part.tets.find(a, b) == kNone) return kNone;
  ++part.counts[Operator::collapse].tried;
  const Support support = support_of(part, a, b);
  if (part.geometry.allowed.move && may_slide(part, a, support) && may_slide(part, b, support)) {
    const Vec3 point = support.project(point_on_edge(part, a, b, 0.5));
    const Index middle = part.propose(part.node_at(point, part.nodes[a], part.tets.at(a)));
    if (try_contraction(part, a, b, middle, limits) < kInfinity) {
      finish_contraction(part, a, b, middle);
      return middle;
    }
    part.withdraw();
  }
  const auto change_if = [&](Index v, Index w) {
    return may_leave(part, v, support) ? try_contraction(part, v, w, w, limits) : kInfinity;
  };
  const double without_a = change_if(a, b), without_b = change_if(b, a);
  if (std::min(without_a, without_b) == kInfinity) return kNone;
  if (without_b < without_a) {
    std::swap(a, b);
  } else {
    fill_contraction(part, a, b, b);
    part.score_added();
  }
  finish_contraction(part, a, b, b);
  return b;
}

std::size_t collapse_short_edges(Part& part) {
  std::size_t collapses = 0;
  for (const auto& [length, a, b] : take_edges(part, kCollapse)) {
    heed_stop();
    if (part.nodes[a].removed || part.nodes[b].removed) continue;
    collapses += collapse_edge(part, a, b, tuning::kCollapseLimits) != kNone;
  }
  return collapses;
}

}  // namespace anisotet::remeshing
