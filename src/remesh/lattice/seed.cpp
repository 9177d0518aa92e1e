#include <algorithm>

#include "remesh/lattice/delaunay.hpp"
#include "remesh/lattice/lattice.hpp"
#include "remesh/operators/move.hpp"

namespace anisotet::remeshing {
namespace {

/// In the metric. A site this near a vertex is that vertex, or would make slivers with it.
constexpr double kTooNear = 0.2;
/// Of the lattice's own elements, the largest in the metric and the most distorted, with a margin.
constexpr double kLatticeVolume = 0.17, kLatticeDistortion = 1.1;

bool is_lattice_element(const Part& part, const Cell<4>& tet) {
  return tet.distortion < kLatticeDistortion &&
         std::ranges::all_of(tet.v, [&](Index v) { return part.nodes[v].lattice; }) &&
         volume(part.nodes.points(tet.v)) * part.nodes[tet.v[0]].metric.density < kLatticeVolume;
}

bool is_crowded(const Part& part, const Vec3& site, const Cell<4>& tet) {
  return std::ranges::any_of(tet.v, [&](Index v) {
    return quadratic(part.nodes.metric(v, tet.label).tensor, part.nodes[v].point - site) <
           kTooNear * kTooNear;
  });
}

struct Seed {
  Vec3 site;
  Index near;  ///< A vertex to start the walk from.
  Tet around;
  int region;
};

Index locate_seed(const Part& part, const Seed& seed) {
  if (part.nodes[seed.near].removed) return kNone;
  for (const Index start : part.tets.at(seed.near)) {
    if (part.tets[start].label != seed.region) continue;
    const Index tet = walk_to(part, seed.site, start);
    // Only next to a surface or a cut can another start succeed.
    if (tet != kNone || (part.is_open(seed.near) && part.nodes[seed.near].kind == Kind::volume))
      return tet;
  }
  return kNone;
}

}  // namespace

void snap_to_lattices(Part& part, const Lattices& lattices) {
  for (Index v = 0; v < part.nodes.size(); ++v) {
    for (const Lattice& lattice : lattices) {
      const Node& node = part.nodes[v];
      if (!part.is_open(v) || node.kind != Kind::volume || node.lattice) break;
      const std::optional<Vec3> site = lattice.site_near(node);
      // However poor the elements become, the sites to come will replace them.
      if (site && shift_vertex(part, v, *site - node.point, {.worsening = 100}))
        part.nodes[v].lattice = true;
    }
  }
}

std::size_t seed_lattices(Part& part, const Lattices& lattices) {
  std::vector<Seed> seeds;
  std::vector<Vec3> sites;
  for (Index v = 0; v < part.nodes.size(); ++v) part.take_pending(v, kSow);
  for (Index t = 0; t < part.tets.end(); ++t) {
    if (!part.tets.in_use(t)) continue;
    const Cell<4>& tet = part.tets[t];
    if (is_lattice_element(part, tet)) continue;
    sites.clear();
    for (const Lattice& lattice : lattices) lattice.sites_in(part.nodes, tet, sites);
    for (const Vec3& site : sites) {
      const Index near = std::ranges::min(tet.v, {}, [&](Index v) {
        return quadratic(part.nodes.metric(v, tet.label).tensor, part.nodes[v].point - site);
      });
      seeds.push_back({site, near, tet.v, tet.label});
    }
  }
  std::size_t inserted = 0;
  for (const Seed& seed : seeds) {
    const Index tet = locate_seed(part, seed);
    if (tet != kNone && is_crowded(part, seed.site, part.tets[tet])) continue;
    const Index v = tet == kNone ? kNone : insert_point(part, seed.site, tet);
    if (v == kNone) {
      for (const Index w : seed.around) part.pending[w] |= kSow;
      continue;
    }
    part.nodes[v].lattice = true;
    ++inserted;
  }
  return inserted;
}

}  // namespace anisotet::remeshing
