#include <algorithm>
#include <atomic>

#include "remesh/parallel/pieces.hpp"

namespace anisotet::remeshing {
namespace {

/// The places of an array that were given out, and then those past its end.
class Slots {
 public:
  /// The list is ascending. It is not read if it is as long as the array.
  Slots(std::span<const Index> list, std::size_t array_size) : list_(list), end_(array_size) {}

  bool is_all() const { return list_.size() == end_; }
  Index operator[](std::size_t i) const {
    return is_all() ? Index(i) : i < list_.size() ? list_[i] : Index(end_ + i - list_.size());
  }
  /// Those that stay empty if only so many are filled.
  std::span<const Index> left(std::size_t filled) const {
    return list_.subspan(is_all() ? list_.size() : std::min(filled, list_.size()));
  }

  template <class T>
  void make_room(std::vector<T>& items, std::size_t filled) const {
    if (!is_all()) return items.resize(std::max(end_, end_ + filled - list_.size()));
    filled > items.capacity() ? allocate(items, filled, filled / 8) : items.resize(filled);
  }

 private:
  std::span<const Index> list_;
  std::size_t end_;
};

/// Where each piece begins, and the total.
template <class Size>
std::vector<std::size_t> starts_of(std::size_t pieces, const Size& size_of) {
  std::vector<std::size_t> starts(pieces + 1);
  parallel_tasks(pieces, [&](std::size_t p) { starts[p + 1] = size_of(p); });
  for (std::size_t p = 0; p < pieces; ++p) starts[p + 1] += starts[p];
  return starts;
}

/// Fills the ascending holes from the end. Returns where the items past the new end have gone.
template <class T>
std::vector<Index> close_holes(std::vector<T>& items, std::span<const Index> holes) {
  const std::size_t end = items.size() - holes.size();
  std::vector<Index> moved(holes.size());
  auto past = std::ranges::lower_bound(holes, Index(end));
  auto hole = holes.begin();
  for (std::size_t i = end; i < items.size(); ++i) {
    if (past != holes.end() && *past == Index(i)) {
      ++past;
    } else {
      items[moved[i - end] = *hole++] = items[i];
    }
  }
  items.resize(end);
  return moved;
}

class Joiner {
 public:
  Joiner(const Layout& layout, std::vector<Piece>& pieces, WorkMesh& mesh)
      : layout_(layout),
        pieces_(pieces),
        mesh_(mesh),
        numbers_(pieces.size()),
        guests_pending_(pieces.size()) {}

  void run(std::span<const Index> worked) {
    const Slots slots(worked, mesh_.nodes.all.size());
    const std::span<const Index> holes = slots.left(join_vertices(slots));
    parallel_tasks(pieces_.size(), [&](std::size_t p) { settle_guests(p); });
    renumber_idle(mesh_, [&](Index v) { return joined(v); });
    join_surface_cells(&Cells::triangles, layout_.triangles);
    join_surface_cells(&Cells::segments, layout_.segments);
    join_tets();
    if (holes.empty()) return;
    const std::vector<Index> moved = close_holes(mesh_.nodes.all, holes);
    const auto closed = [&, end = mesh_.nodes.size()](Index v) {
      return v < end ? v : moved[v - end];
    };
    renumber(mesh_, closed);
    renumber_idle(mesh_, closed);
  }

 private:
  Index joined(Index v) const {
    const Index owner = layout_.owner[v];
    return owner == layout_.parts() ? v : numbers_[owner][layout_.place[v]];
  }

  /// Visits the vertices that a piece brings to the whole.
  template <class Visit>
  void for_own_vertices(std::size_t p, const Visit& visit) const {
    const Nodes& nodes = pieces_[p].mesh.nodes;
    const auto first_guest = Index(layout_.vertices[p].size()),
               first_new = first_guest + Index(pieces_[p].guests.size());
    for (Index v = 0; v < nodes.size(); ++v) {
      if ((v < first_guest || v >= first_new) && !nodes[v].removed) visit(v);
    }
  }

  std::size_t join_vertices(const Slots& slots) {
    std::vector<std::size_t> side_starts(pieces_.size() + 1);
    const auto starts = starts_of(pieces_.size(), [&](std::size_t p) {
      const Nodes& nodes = pieces_[p].mesh.nodes;
      std::size_t count = 0, sides = 0;
      for_own_vertices(p, [&](Index v) {
        ++count;
        for (Index s = nodes[v].metric.next; s != kNone; s = nodes.sides[s].next) ++sides;
      });
      side_starts[p + 1] = sides;
      return count;
    });
    Nodes& whole = mesh_.nodes;
    side_starts[0] = slots.is_all() ? 0 : whole.sides.size();
    for (std::size_t p = 0; p < pieces_.size(); ++p) side_starts[p + 1] += side_starts[p];
    whole.sides.resize(side_starts.back());
    slots.make_room(whole.all, starts.back());
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      Nodes& nodes = pieces_[p].mesh.nodes;
      numbers_[p].resize(nodes.all.size());
      std::size_t filled = starts[p];
      auto side = static_cast<Index>(side_starts[p]);
      for_own_vertices(p, [&](Index v) {
        Node& node = whole[numbers_[p][v] = slots[filled++]] = nodes[v];
        for (Index* next = &node.metric.next; *next != kNone; next = &whole.sides[side++].next) {
          whole.sides[side] = nodes.sides[std::exchange(*next, side)];
        }
      });
      for (std::size_t g = 0; g < pieces_[p].guests.size(); ++g) {
        guests_pending_[p].push_back(nodes.all[layout_.vertices[p].size() + g].pending);
      }
      nodes = {};
    });
    return starts.back();
  }

  void settle_guests(std::size_t p) {
    for (std::size_t g = 0; g < pieces_[p].guests.size(); ++g) {
      const Index v = numbers_[p][layout_.vertices[p].size() + g] = joined(pieces_[p].guests[g]);
      std::atomic_ref(mesh_.nodes[v].pending)
          .fetch_or(guests_pending_[p][g], std::memory_order_relaxed);
    }
  }

  template <std::size_t N>
  std::size_t write_cells(std::vector<Cell<N>> Cells::*list, const Slots& slots) {
    const auto starts =
        starts_of(pieces_.size(), [&](std::size_t p) { return (pieces_[p].mesh.*list).size(); });
    std::vector<Cell<N>>& whole = mesh_.*list;
    slots.make_room(whole, starts.back());
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      const std::vector<Cell<N>> own = std::move(pieces_[p].mesh.*list);
      for (std::size_t c = 0; c < own.size(); ++c) {
        Cell<N>& cell = whole[slots[starts[p] + c]] = own[c];
#pragma GCC unroll 4
        for (std::size_t k = 0; k < N; ++k) cell.v[k] = numbers_[p][own[c].v[k]];
      }
    });
    return starts.back();
  }

  template <std::size_t N>
  void join_surface_cells(std::vector<Cell<N>> Cells::*list, const Rows& rows) {
    const auto untaken = rows[layout_.parts()];
    std::vector<Cell<N>>& whole = mesh_.*list;
    for (std::size_t i = 0; i < untaken.size(); ++i) {
      whole[i] = whole[untaken[i]];
      for (Index& v : whole[i].v) v = joined(v);
    }
    whole.resize(untaken.size());
    write_cells(list, Slots({}, whole.size()));
  }

  void join_tets() {
    std::span<const Index> taken = layout_.tets.items;
    std::vector<Index> ascending;
    if (taken.size() < mesh_.tets.size()) {
      std::vector<std::uint8_t> is_taken(mesh_.tets.size());
      parallel_for(taken.size(), [&](std::size_t i) { is_taken[taken[i]] = 1; });
      taken = ascending =
          parallel_select(is_taken.size(), [&](std::size_t t) { return is_taken[t]; });
    }
    const Slots slots(taken, mesh_.tets.size());
    close_holes(mesh_.tets, slots.left(write_cells(&Cells::tets, slots)));
  }

  const Layout& layout_;
  std::vector<Piece>& pieces_;
  WorkMesh& mesh_;
  std::vector<std::vector<Index>> numbers_;  ///< Of each piece's vertices in the whole.
  std::vector<std::vector<std::uint8_t>> guests_pending_;
};

}  // namespace

void join(const Layout& layout, std::span<const Index> worked, std::vector<Piece> pieces,
          WorkMesh& mesh) {
  Joiner(layout, pieces, mesh).run(worked);
}

}  // namespace anisotet::remeshing
