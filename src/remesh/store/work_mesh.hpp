#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "core/matches.hpp"
#include "core/sym3.hpp"
#include "mesh/elements.hpp"
#include "mesh/share.hpp"

namespace anisotet::remeshing {

/// Where a vertex may go: anywhere, along its patch, along its curve, or nowhere.
enum class Kind : std::uint8_t { volume, surface, curve, corner };

/// The operators that have yet to look at a vertex since its surroundings last changed.
enum Pending : std::uint8_t {
  kSplit = 1,
  kCollapse = 2,
  kReconnect = 4,
  kMove = 8,
  kPolish = 16,
  kEverything = 31,
  /// Apart from the others, since few changes can call for it: an edge here may be far too long.
  kShorten = 32,
  kSow = 64,  ///< A site of a lattice beside it is still empty.
};

/// The metric at a vertex for one region.
struct SideMetric {
  Sym3 tensor;
  double density = 0;  ///< sqrt det tensor.
  int region = 0;
  Index next = kNone;  ///< The vertex's next region, in WorkMesh::sides.
};

struct Node {
  Vec3 point;
  Index hint = kNone;  ///< A tetrahedron of the background mesh near the point.
  Kind kind = Kind::volume;
  std::uint8_t pending = kEverything | kShorten;
  bool shared : 1 = false;    ///< Other parts hold it too, so its ball is incomplete.
  bool lattice : 1 = false;   ///< A point of the acute lattice, which stays where it is.
  bool required : 1 = false;  ///< Listed as required in the input.
  bool outer : 1 = false;     ///< On the boundary of the domain.
  bool removed : 1 = false;
  bool inert : 1 = false;   ///< Only frozen elements hold it.
  bool border : 1 = false;  ///< Other ranks hold it too.
  std::uint8_t waited = 0;  ///< The passes in a row in which it was shared.
  SideMetric metric;
};

/// A segment, triangle or tetrahedron, labelled with its curve, patch or region.
template <std::size_t N>
struct Cell {
  std::array<Index, N> v;
  int label = 0;
  float distortion = 0;  ///< Of a tetrahedron; see distortion.hpp.
  float refused_at = 0;  ///< Its distortion when no swap could remove it.

  /// Bit k tells whether the vertex has place k.
  unsigned places_of(Index vertex) const {
    if constexpr (N == 4) return matches_among_four(v.data(), vertex);
    unsigned bits = 0;
    for (std::size_t k = 0; k < N; ++k) bits |= unsigned(v[k] == vertex) << k;
    return bits;
  }
  bool has(Index vertex) const { return places_of(vertex) != 0; }
  /// For a vertex that it has.
  int place_of(Index vertex) const { return std::countr_zero(places_of(vertex)); }
  Cell with(Index from, Index to) const {
    Cell changed = *this;
    for (Index& own : changed.v) own = own == from ? to : own;
    return changed;
  }
};

/// Vertices with their metrics.
struct Nodes {
  std::vector<Node> all;
  std::vector<SideMetric> sides;

  Node& operator[](Index v) { return all[v]; }
  const Node& operator[](Index v) const { return all[v]; }
  Index size() const { return static_cast<Index>(all.size()); }

  const SideMetric& metric(Index v, int region) const {
    const SideMetric* side = &all[v].metric;
    while (side->next != kNone && side->region != region) side = &sides[side->next];
    return *side;
  }

  /// Gives a node the metric of one more region.
  void add_side(Node& node, SideMetric side) {
    side.next = node.metric.next;
    node.metric.next = static_cast<Index>(sides.size());
    sides.push_back(side);
  }

  void append(const Nodes& from, Index v) {
    Node& node = all.emplace_back(from[v]);
    node.metric.next = kNone;
    for (Index s = from[v].metric.next; s != kNone; s = from.sides[s].next) {
      add_side(node, from.sides[s]);
    }
  }

  template <std::size_t N>
  std::array<Vec3, N> points(const std::array<Index, N>& vertices) const {
    std::array<Vec3, N> p;
    for (std::size_t k = 0; k < N; ++k) p[k] = all[vertices[k]].point;
    return p;
  }
};

struct Cells {
  std::vector<Cell<4>> tets;
  std::vector<Cell<3>> triangles;
  std::vector<Cell<2>> segments;
};

/// A frozen tetrahedron is never swapped, and so has this for `refused_at` if it is required.
inline constexpr float kRequiredMark = -1;

/// The tetrahedra of a spread background that one rank holds, by their numbers on all ranks.
struct HeldTets {
  Global first;  ///< Of its own, which come first and in order.
  Index own;
  std::vector<Global> borrowed;
  std::vector<Index> ascending;  ///< The order of those.

  Global number(Index tet) const {
    return tet == kNone ? kNone : tet < own ? first + tet : borrowed[tet - own];
  }
  /// kNone if it is not held.
  Index find(Global number) const {
    if (number >= first && number < first + own) return Index(number - first);
    const auto found =
        std::ranges::lower_bound(ascending, number, {}, [&](Index i) { return borrowed[i]; });
    return found != ascending.end() && borrowed[*found] == number ? own + *found : kNone;
  }
};

/// What a rank knows of the rest of the mesh. Here each cell is on one rank, and there are no
/// ghosts.
struct Border {
  Team* team = &Team::alone();
  Halo ghosts;                  ///< Only until it is first dealt out.
  std::vector<Index> vertices;  ///< Those that other ranks hold too.
  std::vector<Global> numbers;  ///< For each, the one by which all of them know it,
  Rows sharers;                 ///< and those ranks.
  Global next_number = 0;       ///< Each rank has a range of its own to give.
  std::size_t other_elements = 0, other_vertices = 0, other_triangles = 0;

  std::shared_ptr<const Bisection> planes;  ///< By which the mesh was last dealt out.
  int deals = 0, shifts = 0;                ///< The shifts since the last deal.

  std::shared_ptr<const HeldTets> hinted;  ///< What the nodes' hints count in, if they are needed.
};

/// A mesh with every surface and curve listed. The whole and its parts have this same form.
struct WorkMesh : Cells {
  Nodes nodes;
  Cells frozen;  ///< Frozen tetrahedra, and the faces and edges that only they have.

  Border border;

  Team& team() const { return *border.team; }
  /// These count on all ranks.
  std::size_t element_count() const {
    return tets.size() + frozen.tets.size() + border.other_elements;
  }
  std::size_t vertices_off_borders() const {
    return nodes.all.size() - border.vertices.size() + border.other_vertices;
  }
  std::size_t triangle_count() const { return triangles.size() + border.other_triangles; }
};

}  // namespace anisotet::remeshing
