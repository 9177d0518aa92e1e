#include <algorithm>
#include <atomic>

#include "remesh/parallel/pieces.hpp"

namespace anisotet::remeshing {
namespace {

/// The pieces held these new elements in small blocks, which the system does not get back unasked.
constexpr std::size_t kGrowthToRelease = 200'000;

/// The places of an array that were given out, and then those past its end.
class Slots {
 public:
  /// The list is ascending.
  Slots(std::span<const Index> list, std::size_t array_size) : list_(list), end_(array_size) {}

  Index operator[](std::size_t i) const {
    return i < list_.size() ? list_[i] : Index(end_ + i - list_.size());
  }

  /// Those that stay empty if only so many are filled.
  std::span<const Index> left(std::size_t filled) const {
    return list_.subspan(std::min(filled, list_.size()));
  }

 private:
  std::span<const Index> list_;
  std::size_t end_;
};

/// Spare capacity takes no memory until it is used.
template <class T>
void lengthen(std::vector<T>& items, std::size_t count) {
  if (count <= items.size()) return;
  if (count > items.capacity()) {
    std::vector<T> longer;
    longer.reserve(2 * count);
    claim_pages(longer.data(), count * sizeof(T));
    longer.assign(items.begin(), items.end());
    items = std::move(longer);
  } else {
    claim_pages(items.data() + items.size(), (count - items.size()) * sizeof(T));
  }
  items.resize(count);
}

/// Moves each vertex to its target, in place. Those without one may be overwritten.
void move_to_targets(std::vector<Node>& nodes, std::vector<Index> targets) {
  for (std::size_t first = 0; first < targets.size(); ++first) {
    if (targets[first] == kNone) continue;
    Node carried = nodes[first];
    for (Index to = std::exchange(targets[first], kNone); to != kNone;
         to = std::exchange(targets[to], kNone))
      std::swap(carried, nodes[to]);
  }
}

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
  Joiner(const Layout& layout, std::vector<StowedPiece>& pieces, WorkMesh& mesh)
      : layout_(layout), pieces_(pieces), mesh_(mesh), numbers_(pieces.size()) {}

  void run(std::span<const Index> worked) {
    const std::size_t given = mesh_.nodes.all.size();
    place_vertices();
    join_sides(worked.size() == given);
    const Slots slots(worked, given);
    const std::size_t filled = order_vertices(slots);
    mesh_.nodes.all.resize(std::max(given, given + filled - worked.size()));
    parallel_tasks(pieces_.size(), [&](std::size_t p) { settle_guests(p); });
    renumber_idle(mesh_, [&](Index v) { return joined(v); });
    join_surface_cells(&Cells::triangles, layout_.triangles);
    join_surface_cells(&Cells::segments, layout_.segments);
    join_tets();

    const std::span<const Index> holes = slots.left(filled);
    const std::vector<Index> moved = close_holes(mesh_.nodes.all, holes);
    if (holes.empty() || holes.front() >= mesh_.nodes.size()) return;
    const auto closed = [&, end = mesh_.nodes.size()](Index v) {
      return v < end ? v : moved[v - end];
    };
    renumber(mesh_, closed);
    renumber_idle(mesh_, closed);
  }

 private:
  WorkMesh& rest_of(std::size_t p) const { return pieces_[p].rest.mesh; }

  Index joined(Index v) const {
    const Index owner = layout_.owner[v];
    return owner == layout_.parts() ? v : numbers_[owner][layout_.place[v]];
  }

  /// Brings in the vertices that are still out, the new ones at the end. Guests get no number yet.
  void place_vertices() {
    const auto starts = starts_of(pieces_.size(), [&](std::size_t p) {
      return rest_of(p).nodes.all.size() - std::ranges::count_if(layout_.vertices[p], [&](Index v) {
               return layout_.is_guest[v];
             });
    });
    const std::size_t end = mesh_.nodes.all.size();
    lengthen(mesh_.nodes.all, end + starts.back());
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      const std::vector<Node> out = std::move(rest_of(p).nodes.all);
      auto next = out.begin();
      std::vector<Index>& numbers = numbers_[p];
      numbers.assign(layout_.vertices[p].begin(), layout_.vertices[p].end());
      for (const Index v : numbers) {
        if (layout_.is_guest[v]) mesh_.nodes[v] = *next++;
      }
      numbers.resize(numbers.size() + pieces_[p].rest.guests.size(), kNone);
      for (auto v = Index(end + starts[p]); next != out.end(); ++v)
        mesh_.nodes[numbers.emplace_back(v)] = *next++;
      for (Index& v : numbers) {
        if (v != kNone && mesh_.nodes[v].removed) v = kNone;
      }
    });
  }

  void join_sides(bool replaces_all) {
    Nodes& whole = mesh_.nodes;
    const auto for_first_sides = [&](std::size_t p, const auto& visit) {
      if (rest_of(p).nodes.sides.empty()) return;
      for (const Index v : numbers_[p]) {
        if (v != kNone) visit(whole[v].metric);
      }
    };
    const auto starts = starts_of(pieces_.size(), [&](std::size_t p) {
      std::size_t count = 0;
      for_first_sides(p, [&](const SideMetric& first) {
        for (Index s = first.next; s != kNone; s = rest_of(p).nodes.sides[s].next) ++count;
      });
      return count;
    });
    const std::size_t kept = replaces_all ? 0 : whole.sides.size();
    whole.sides.resize(kept + starts.back());
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      auto side = Index(kept + starts[p]);
      for_first_sides(p, [&](SideMetric& first) {
        for (Index* next = &first.next; *next != kNone; next = &whole.sides[side++].next)
          whole.sides[side] = rest_of(p).nodes.sides[std::exchange(*next, side)];
      });
    });
  }

  /// Piece by piece, so that neighbours stay near each other in memory. Returns their number.
  std::size_t order_vertices(const Slots& slots) {
    const auto starts = starts_of(pieces_.size(), [&](std::size_t p) {
      return numbers_[p].size() - std::ranges::count(numbers_[p], kNone);
    });
    std::vector<Index> targets(mesh_.nodes.all.size(), kNone);
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      std::size_t filled = starts[p];
      for (Index& v : numbers_[p]) {
        if (v != kNone) v = targets[v] = slots[filled++];
      }
    });
    move_to_targets(mesh_.nodes.all, std::move(targets));
    return starts.back();
  }

  void settle_guests(std::size_t p) {
    const std::vector<Index>& guests = pieces_[p].rest.guests;
    for (std::size_t g = 0; g < guests.size(); ++g) {
      const Index v = numbers_[p][layout_.vertices[p].size() + g] = joined(guests[g]);
      std::atomic_ref(mesh_.nodes[v].pending)
          .fetch_or(pieces_[p].guests_pending[g], std::memory_order_relaxed);
    }
  }

  template <std::size_t N>
  Cell<N> numbered(std::size_t p, Cell<N> cell) const {
    for (Index& v : cell.v) v = numbers_[p][v];
    return cell;
  }

  /// Of those that the pieces still hold. Returns their number.
  template <std::size_t N>
  std::size_t write_cells(std::vector<Cell<N>> Cells::*list, std::span<const Index> holes) {
    const auto starts =
        starts_of(pieces_.size(), [&](std::size_t p) { return (rest_of(p).*list).size(); });
    std::vector<Cell<N>>& whole = mesh_.*list;
    const Slots slots(holes, whole.size());
    lengthen(whole, whole.size() + starts.back() - holes.size());
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      const std::vector<Cell<N>> own = std::move(rest_of(p).*list);
      for (std::size_t c = 0; c < own.size(); ++c)
        whole[slots[starts[p] + c]] = numbered(p, own[c]);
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
    write_cells(list, {});
  }

  void join_tets() {
    const auto stowed = [&](std::size_t p) {
      return std::min(pieces_[p].tets, layout_.tets[p].size());
    };
    parallel_tasks(pieces_.size(), [&](std::size_t p) {
      for (const Index t : layout_.tets[p].first(stowed(p)))
        mesh_.tets[t] = numbered(p, mesh_.tets[t]);
    });
    std::vector<Index> holes;
    for (std::size_t p = 0; p < pieces_.size(); ++p)
      std::ranges::copy(layout_.tets[p].subspan(stowed(p)), std::back_inserter(holes));
    std::ranges::sort(holes);
    const std::size_t filled = std::min(write_cells(&Cells::tets, holes), holes.size());
    close_holes(mesh_.tets, std::span(holes).subspan(filled));
  }

  const Layout& layout_;
  std::vector<StowedPiece>& pieces_;
  WorkMesh& mesh_;
  std::vector<std::vector<Index>> numbers_;  ///< Of each piece's vertices in the whole.
};

}  // namespace

void join(const Layout& layout, std::span<const Index> worked, std::vector<StowedPiece> pieces,
          WorkMesh& mesh) {
  const std::size_t before = mesh.tets.size();
  Joiner(layout, pieces, mesh).run(worked);
  pieces = {};
  if (mesh.tets.size() > before + kGrowthToRelease) release_freed_memory();
}

}  // namespace anisotet::remeshing
