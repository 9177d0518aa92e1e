#include <algorithm>
#include <memory>

#include "remesh/parallel/pieces.hpp"
#include "remesh/result_check.hpp"

namespace anisotet::remeshing {
namespace {

/// A tetrahedron goes with the first of its vertices' owners. The others become guests there.
Rows assign_tets(const std::vector<Cell<4>>& tets, Layout& layout) {
  const auto takers = std::make_unique_for_overwrite<Index[]>(tets.size());
  parallel_for(tets.size(), [&](std::size_t t) {
    const auto& [a, b, c, d] = tets[t].v;
    const auto [first, last] =
        std::minmax({layout.owner[a], layout.owner[b], layout.owner[c], layout.owner[d]});
    takers[t] = first;
    if (first == last) return;
    for (const Index v : tets[t].v) {
      if (layout.owner[v] != first) raise_flag(layout.is_guest[v]);
    }
  });
  return group_into_few_rows(tets.size(), layout.parts(), [&](std::size_t t, const auto& put) {
    if (takers[t] < layout.parts()) put(takers[t], Index(t));
  });
}

template <std::size_t N>
Rows assign_to_unshared_vertex(const std::vector<Cell<N>>& cells, const Nodes& nodes,
                               const Layout& layout) {
  return group_into_few_rows(cells.size(), layout.parts() + 1, [&](std::size_t c, const auto& put) {
    Index taker = layout.parts();
    for (const Index v : cells[c].v) {
      if (!layout.is_guest[v] && !nodes[v].inert) taker = std::min(taker, layout.owner[v]);
    }
    put(taker, Index(c));
  });
}

/// Numbers vertices in the order in which they are first met.
class GuestList {
 public:
  Index place_of(Index v) {
    if (2 * guests_.size() >= table_.size()) grow();
    Index& place = slot(v);
    if (place == kNone) {
      place = static_cast<Index>(guests_.size());
      guests_.push_back(v);
    }
    return place;
  }
  std::size_t size() const { return guests_.size(); }
  std::vector<Index> take() { return std::move(guests_); }

 private:
  Index& slot(Index v) {
    std::size_t i = std::size_t(v) * 0x9E3779B97F4A7C15U >> 40;
    while (table_[i &= table_.size() - 1] != kNone && guests_[table_[i]] != v) ++i;
    return table_[i];
  }
  void grow() {
    table_.assign(std::max<std::size_t>(8192, 4 * table_.size()), kNone);
    for (Index place = 0; place < std::ssize(guests_); ++place) slot(guests_[place]) = place;
  }

  std::vector<Index> guests_, table_;
};

/// By their lowest vertex, so that those of one ball lie near each other.
std::vector<Cell<4>> in_order_of_vertices(const std::vector<Cell<4>>& tets, Index owned) {
  const auto lowest = [](const Cell<4>& tet) {
    return std::min(std::min(tet.v[0], tet.v[1]), std::min(tet.v[2], tet.v[3]));
  };
  std::vector<Index> places(owned + 1);
  for (const Cell<4>& tet : tets) ++places[lowest(tet) + 1];
  for (Index v = 0; v < owned; ++v) places[v + 1] += places[v];
  std::vector<Cell<4>> sorted;
  sorted.reserve(tets.size() * 9 / 8);
  sorted.resize(tets.size());
  for (const Cell<4>& tet : tets) sorted[places[lowest(tet)]++] = tet;
  return sorted;
}

}  // namespace

Layout::Layout(const WorkMesh& mesh, Rows vertices_by_part)
    : vertices(std::move(vertices_by_part)), is_guest(mesh.nodes.size()) {
  allocate(owner, mesh.nodes.size(), 0, parts());
  allocate(place, mesh.nodes.size());
  parallel_tasks(parts(), [&](std::size_t p) {
    Index count = 0;
    for (const Index v : vertices[p]) {
      owner[v] = Index(p);
      place[v] = count++;
    }
  });
  tets = assign_tets(mesh.tets, *this);
  triangles = assign_to_unshared_vertex(mesh.triangles, mesh.nodes, *this);
  segments = assign_to_unshared_vertex(mesh.segments, mesh.nodes, *this);
}

Piece extract(const WorkMesh& mesh, const Layout& layout, Index part) {
  const auto own = layout.vertices[part];
  const auto owned = static_cast<Index>(own.size());
  GuestList guests;
  const auto copies = [&]<std::size_t N>(const std::vector<Cell<N>>& cells, const Rows& rows) {
    std::vector<Cell<N>> found;
    found.reserve(rows[part].size());
    for (const Index c : rows[part]) {
      Cell<N>& copy = found.emplace_back(cells[c]);
#pragma GCC unroll 4
      for (Index& v : copy.v)
        v = layout.owner[v] == part ? layout.place[v] : owned + guests.place_of(v);
    }
    return found;
  };
  Piece piece;
  piece.mesh.tets = in_order_of_vertices(copies(mesh.tets, layout.tets), owned);
  const std::size_t guests_of_tets = guests.size();
  piece.mesh.triangles = copies(mesh.triangles, layout.triangles);
  piece.mesh.segments = copies(mesh.segments, layout.segments);
  if (guests.size() > guests_of_tets) fail_check("a surface has come loose");
  piece.guests = guests.take();

  Nodes& nodes = piece.mesh.nodes;
  nodes.all.reserve((own.size() + piece.guests.size()) * 9 / 8);
  for (const auto list : {own, std::span<const Index>(piece.guests)}) {
    for (const Index v : list) {
      nodes.append(mesh.nodes, v);
      nodes.all.back().shared = layout.is_guest[v] || mesh.nodes[v].inert || mesh.nodes[v].border;
    }
  }
  return piece;
}

StowedPiece stow(WorkMesh& mesh, const Layout& layout, Index part, Piece piece) {
  StowedPiece stowed{std::move(piece), {}, 0};
  WorkMesh& rest = stowed.rest.mesh;
  const auto own = layout.vertices[part];
  const std::vector<Node> nodes = std::move(rest.nodes.all);
  const std::size_t first_new = own.size() + stowed.rest.guests.size();
  rest.nodes.all.reserve(nodes.size() - first_new +
                         std::ranges::count_if(own, [&](Index v) { return layout.is_guest[v]; }));
  for (std::size_t v = 0; v < nodes.size(); ++v) {
    if (v >= own.size() && v < first_new) {
      stowed.guests_pending.push_back(nodes[v].pending);
    } else if (v >= first_new || layout.is_guest[own[v]]) {
      rest.nodes.all.push_back(nodes[v]);
    } else {
      mesh.nodes[own[v]] = nodes[v];
    }
  }

  const auto places = layout.tets[part];
  const std::vector<Cell<4>> tets = std::move(rest.tets);
  stowed.tets = tets.size();
  const std::size_t placed = std::min(tets.size(), places.size());
  for (std::size_t t = 0; t < placed; ++t) mesh.tets[places[t]] = tets[t];
  rest.tets.assign(tets.begin() + std::ptrdiff_t(placed), tets.end());
  return stowed;
}

}  // namespace anisotet::remeshing
