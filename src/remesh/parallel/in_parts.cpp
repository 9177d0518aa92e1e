#include "remesh/parallel/in_parts.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "remesh/parallel/partition.hpp"
#include "remesh/result_check.hpp"

namespace anisotet::remeshing {
namespace {

/// Who holds what in one pass. Each vertex has one owner, and is a guest in other parts.
struct Layout {
  Rows vertices, tets, triangles, segments;  ///< The cells' last row is those that no part takes.
  std::vector<Index> owner;
  std::vector<Index> rank;  ///< A vertex's place in `vertices.items`.
};

struct Piece {
  WorkMesh mesh;
  std::vector<Index> guests;  ///< Their numbers in the whole; in the piece they follow its own.
  std::vector<Index> joined;  ///< The number of each of the piece's vertices after joining.
};

/// A counting sort of 0 ... count - 1 into rows.
template <class RowOf>
Rows sort_into_rows(std::size_t count, std::size_t row_count, const RowOf& row_of) {
  std::vector<Index> rows(count);
  parallel_for(count, [&](std::size_t i) { rows[i] = row_of(i); });
  return group_into_rows(row_count, [&](const auto& put) {
    for (Index i = 0; i < std::ssize(rows); ++i) put(rows[i], i);
  });
}

template <std::size_t N>
Rows assign_to_unshared_vertex(const std::vector<Cell<N>>& cells, const Nodes& nodes,
                               const Layout& layout) {
  return sort_into_rows(cells.size(), layout.vertices.size() + 1, [&](std::size_t c) {
    for (const Index v : cells[c].v) {
      if (!nodes[v].shared) return layout.owner[v];
    }
    return static_cast<Index>(layout.vertices.size());
  });
}

Layout lay_out(WorkMesh& mesh, int pass, double growth) {
  Layout layout;
  layout.vertices = partition_vertices(mesh, pass, growth);
  layout.owner.resize(mesh.nodes.size());
  layout.rank.resize(mesh.nodes.size());
  for (Index p = 0, rank = 0; p < Index(layout.vertices.size()); ++p) {
    for (const Index v : layout.vertices[p]) {
      layout.owner[v] = p;
      layout.rank[v] = rank++;
    }
  }
  // A tetrahedron goes with its first vertex in the new order, which also sorts them.
  layout.tets = sort_into_rows(mesh.tets.size(), mesh.nodes.size(), [&](std::size_t t) {
    const auto& [a, b, c, d] = mesh.tets[t].v;
    return std::min({layout.rank[a], layout.rank[b], layout.rank[c], layout.rank[d]});
  });
  std::vector<Index> offsets;
  for (const Index first : layout.vertices.offsets) offsets.push_back(layout.tets.offsets[first]);
  layout.tets.offsets = std::move(offsets);
  return layout;
}

std::vector<Index> find_guests(const WorkMesh& mesh, const Layout& layout, Index part) {
  std::vector<Index> guests;
  for (const Index t : layout.tets[part]) {
    for (const Index v : mesh.tets[t].v) {
      if (layout.owner[v] != part) guests.push_back(v);
    }
  }
  std::sort(guests.begin(), guests.end());
  guests.erase(std::unique(guests.begin(), guests.end()), guests.end());
  return guests;
}

void extract(const WorkMesh& mesh, const Layout& layout, Index part, Piece& piece) {
  const auto own = layout.vertices[part];
  piece.mesh.nodes.all.reserve(own.size() + piece.guests.size());
  for (const Index v : own) piece.mesh.nodes.append(mesh.nodes, v);
  for (const Index v : piece.guests) piece.mesh.nodes.append(mesh.nodes, v);
  const auto local = [&](Index v) {
    if (layout.owner[v] == part) return layout.rank[v] - layout.vertices.offsets[part];
    const auto guest = std::ranges::lower_bound(piece.guests, v);
    if (guest == piece.guests.end() || *guest != v) fail_check("a surface has come loose");
    return Index(own.size() + (guest - piece.guests.begin()));
  };
  const auto copy = [&](const auto& from, const Rows& rows, auto& to) {
    to.reserve(rows[part].size() * 9 / 8);
    for (const Index c : rows[part]) {
      for (Index& v : to.emplace_back(from[c]).v) v = local(v);
    }
  };
  copy(mesh.tets, layout.tets, piece.mesh.tets);
  copy(mesh.triangles, layout.triangles, piece.mesh.triangles);
  copy(mesh.segments, layout.segments, piece.mesh.segments);
}

template <std::size_t N>
void keep_untaken(std::vector<Cell<N>>& cells, const Rows& rows) {
  std::vector<Cell<N>> untaken;
  for (const Index c : rows[rows.size() - 1]) untaken.push_back(cells[c]);
  cells = std::move(untaken);
}

void join_vertices(const Layout& layout, std::vector<Piece>& pieces, Nodes& nodes) {
  std::size_t most = 0;
  for (const Piece& piece : pieces) most += piece.mesh.nodes.size() - piece.guests.size();
  nodes = {};
  nodes.all.reserve(most);
  // A guest's owner is always a later part, so its pending work can still be handed on.
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    Piece& piece = pieces[p];
    const auto first_guest = static_cast<Index>(layout.vertices[p].size());
    piece.joined.resize(piece.mesh.nodes.size());
    for (Index v = 0; v < piece.mesh.nodes.size(); ++v) {
      if (v >= first_guest && v < first_guest + std::ssize(piece.guests)) {
        const Index guest = piece.guests[v - first_guest], owner = layout.owner[guest];
        pieces[owner].mesh.nodes[layout.rank[guest] - layout.vertices.offsets[owner]].pending |=
            piece.mesh.nodes[v].pending;
      } else if (!piece.mesh.nodes[v].removed) {
        piece.joined[v] = nodes.size();
        nodes.append(piece.mesh.nodes, v);
      }
    }
    piece.mesh.nodes = {};
  }
}

template <std::size_t N, class Number>
void renumber(std::vector<Cell<N>>& cells, const Number& number) {
  for (Cell<N>& cell : cells) {
    for (Index& v : cell.v) v = number(v);
  }
}

template <class Number>
void renumber(Cells& cells, const Number& number) {
  renumber(cells.tets, number);
  renumber(cells.triangles, number);
  renumber(cells.segments, number);
}

template <std::size_t N>
void join_cells(std::vector<Piece>& pieces, std::vector<Cell<N>> Cells::*list, WorkMesh& mesh) {
  parallel_tasks(pieces.size(), [&](std::size_t p) {
    renumber(pieces[p].mesh.*list, [&](Index v) { return pieces[p].joined[v]; });
  });
  std::vector<Cell<N>>& cells = mesh.*list;
  std::size_t count = cells.size();
  for (const Piece& piece : pieces) count += (piece.mesh.*list).size();
  cells.reserve(count);
  for (Piece& piece : pieces) {
    const std::vector<Cell<N>> own = std::move(piece.mesh.*list);
    cells.insert(cells.end(), own.begin(), own.end());
  }
}

void join(const Layout& layout, std::vector<Piece>& pieces, WorkMesh& mesh) {
  mesh.tets = std::vector<Cell<4>>();
  keep_untaken(mesh.triangles, layout.triangles);
  keep_untaken(mesh.segments, layout.segments);
  join_vertices(layout, pieces, mesh.nodes);
  const auto joined = [&](Index v) {
    const Index owner = layout.owner[v];
    return pieces[owner].joined[layout.rank[v] - layout.vertices.offsets[owner]];
  };
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    std::ranges::transform(pieces[p].guests, pieces[p].joined.begin() + layout.vertices[p].size(),
                           joined);
  }
  renumber(mesh.frozen, joined);
  renumber(static_cast<Cells&>(mesh), joined);
  join_cells(pieces, &Cells::tets, mesh);
  join_cells(pieces, &Cells::triangles, mesh);
  join_cells(pieces, &Cells::segments, mesh);
}

/// Marks as shared just the vertices that only frozen elements hold, so that no part works on them.
void share_idle_vertices(WorkMesh& mesh) {
  for (Node& node : mesh.nodes.all) node.shared = false;
  if (mesh.frozen.tets.empty()) return;
  for (const auto* tets : {&mesh.frozen.tets, &mesh.tets}) {
    for (const Cell<4>& tet : *tets) {
      for (const Index v : tet.v) mesh.nodes[v].shared = tets != &mesh.tets;
    }
  }
}

}  // namespace

std::vector<Index> work_on_whole(WorkMesh& mesh, const PartWork& work) {
  share_idle_vertices(mesh);
  work(mesh);
  std::vector<Index> origins, number(mesh.nodes.size());
  for (Index v = 0; v < mesh.nodes.size(); ++v) {
    number[v] = static_cast<Index>(origins.size());
    if (!mesh.nodes[v].removed) origins.push_back(v);
  }
  std::erase_if(mesh.nodes.all, [](const Node& node) { return node.removed; });
  renumber(static_cast<Cells&>(mesh), [&](Index v) { return number[v]; });
  renumber(mesh.frozen, [&](Index v) { return number[v]; });
  return origins;
}

void work_in_parts(WorkMesh& mesh, int pass, double growth, const PartWork& work) {
  Layout layout = lay_out(mesh, pass, growth);
  std::vector<Piece> pieces(layout.vertices.size());
  parallel_tasks(pieces.size(),
                 [&](std::size_t p) { pieces[p].guests = find_guests(mesh, layout, Index(p)); });

  share_idle_vertices(mesh);
  for (const Piece& piece : pieces) {
    for (const Index v : piece.guests) mesh.nodes[v].shared = true;
  }
  layout.triangles = assign_to_unshared_vertex(mesh.triangles, mesh.nodes, layout);
  layout.segments = assign_to_unshared_vertex(mesh.segments, mesh.nodes, layout);

  parallel_tasks(pieces.size(), [&](std::size_t p) {
    extract(mesh, layout, Index(p), pieces[p]);
    work(pieces[p].mesh);
  });
  join(layout, pieces, mesh);
}

}  // namespace anisotet::remeshing
