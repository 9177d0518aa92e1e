#include "remesh/parallel/migration.hpp"

#include "mesh/spread/shipment.hpp"
#include "remesh/parallel/pieces.hpp"

namespace anisotet::remeshing {
namespace {

/// Triangles or segments go with a tetrahedron that has them.
template <std::size_t N>
std::vector<Departure> followers(const std::vector<Cell<N>>& cells,
                                 const std::vector<Cell<4>>& tets,
                                 const std::vector<Departure>& leaving, Index vertex_count) {
  if (cells.empty() || leaving.empty()) return {};
  std::vector<std::uint8_t> is_listed(vertex_count);
  for (const Cell<N>& cell : cells) is_listed[cell.v[0]] = 1;
  const Rows balls = group_into_rows(vertex_count, [&](const auto& put) {
    for (Index i = 0; i < std::ssize(leaving); ++i) {
      for (const Index v : tets[leaving[i].tet].v) {
        if (is_listed[v]) put(v, i);
      }
    }
  });
  return parallel_collect<Departure>(cells.size(), [&](auto& found, std::size_t c) {
    for (const Index i : balls[cells[c].v[0]]) {
      if (std::ranges::all_of(cells[c].v, [&](Index v) { return tets[leaving[i].tet].has(v); }))
        return found.push_back({Index(c), leaving[i].rank});
    }
  });
}

/// One list of cells, of which some leave.
template <std::size_t N>
struct Emigration {
  Emigration(Team& team, std::vector<Cell<N>>& all, std::vector<Departure> of_these)
      : cells(all),
        leaving(std::move(of_these)),
        route(team, group_into_rows(team.size(), [&](const auto& put) {
                for (const auto& [cell, rank, is_copy] : leaving) {
                  if (!is_copy) put(rank, cell);
                }
              })) {}

  void settle(const Shipment& shipment) {
    const std::vector<Cell<N>> arrived = shipment.carry_cells(route, cells);
    for (auto gone = leaving.rbegin(); gone != leaving.rend(); ++gone) {
      cells[gone->tet] = cells.back();
      cells.pop_back();
    }
    if (cells.size() + arrived.size() > cells.capacity())
      cells.reserve((cells.size() + arrived.size()) * 9 / 8);
    cells.insert(cells.end(), arrived.begin(), arrived.end());
  }

  std::vector<Cell<N>>& cells;
  std::vector<Departure> leaving;
  Route route;
};

struct Emigrations {
  Emigrations(Team& team, Cells& cells, const std::vector<Departure>& leaving, Index vertex_count)
      : tets(team, cells.tets, leaving),
        triangles(team, cells.triangles,
                  followers(cells.triangles, cells.tets, leaving, vertex_count)),
        segments(team, cells.segments,
                 followers(cells.segments, cells.tets, leaving, vertex_count)) {}

  template <class Visit>
  void for_each(const Visit& visit) {
    visit(tets);
    visit(triangles);
    visit(segments);
  }

  Emigration<4> tets;
  Emigration<3> triangles;
  Emigration<2> segments;
};

/// The vertices that may be on several ranks, by their global numbers.
class Travellers {
 public:
  Travellers(WorkMesh& mesh, Shipment& shipment)
      : mesh_(mesh), shipment_(shipment), numbers_(mesh.nodes.size(), kNone) {
    Border& border = mesh.border;
    for (std::size_t b = 0; b < border.vertices.size(); ++b)
      numbers_[border.vertices[b]] = border.numbers[b];
    for (const Index v : shipment.vertices.items().items) {
      if (numbers_[v] == kNone) numbers_[v] = border.next_number++;
    }
  }

  void receive(const Cargo& cargo) {
    join_arrivals();
    receive_nodes();
    // A hint of kNone gives way to any other.
    if (cargo.hints) {
      shipment_.merge_into(*cargo.hints,
                           [](Global& own, Global other, bool) { own = std::max(own, other); });
    }
    if (cargo.values) append_exactly(*cargo.values, shipment_.at_new_vertices(*cargo.values));
  }

  /// Drops those of the vertices that have `left` which no tetrahedron here has any more, and asks
  /// who else has the others.
  void find_border(const std::vector<Index>& left, const Cargo& cargo) {
    const std::vector<std::uint8_t> is_used = used_vertices(left);
    Border& border = mesh_.border;
    for (Index v = 0; v < mesh_.nodes.size(); ++v) {
      Node& node = mesh_.nodes[v];
      node.border = false;
      if (is_used[v]) continue;
      node.removed = true;
      node.pending = node.waited = 0;
    }
    const Route route(mesh_.team(), numbers_.size(), [&](std::size_t v) {
      return is_used[v] ? int(numbers_[v] >> kBitsBelowRank) : kNone;
    });
    const auto sharers = route.answer_lists(sharers_of_arrivals(route));
    border.vertices.clear();
    border.numbers.clear();
    border.sharers = {};
    for (std::size_t i = 0; i < sharers.size(); ++i) {
      if (sharers[i].empty()) continue;
      const Index v = border.vertices.emplace_back(route.items().items[i]);
      mesh_.nodes[v].border = true;
      border.numbers.push_back(numbers_[v]);
      std::ranges::copy(sharers[i], std::back_inserter(border.sharers.items));
      border.sharers.offsets.push_back(Index(border.sharers.items.size()));
    }
    // A few can wait for the next pass, which drops them in any case.
    if (std::ranges::count(is_used, 0) <= mesh_.nodes.size() / 10) return;
    const std::vector<Index> kept = drop_removed_vertices(mesh_);
    if (cargo.hints) keep_rows(*cargo.hints, kept);
    if (cargo.values) keep_rows(*cargo.values, kept);
  }

 private:
  void join_arrivals() {
    NumberTable places(mesh_.border.vertices.size() + shipment_.vertices.arrivals());
    for (Index v = 0; v < mesh_.nodes.size(); ++v) {
      if (numbers_[v] != kNone) places.add(numbers_[v], v);
    }
    append_exactly(numbers_, shipment_.join(numbers_, places, mesh_.nodes.size()));
  }

  void receive_nodes() {
    Nodes& nodes = mesh_.nodes;
    const Route of_further_sides = shipment_.route_with_vertices([&](Index v, const auto& put) {
      for (Index s = nodes[v].metric.next; s != kNone; s = nodes.sides[s].next) put(s);
    });
    const std::vector<SideMetric> sides = of_further_sides.carry(nodes.sides);
    auto side = sides.begin();
    shipment_.merge_into(nodes.all, [&](Node& own, const Node& arrived, bool is_new) {
      if (is_new) own.metric.next = kNone;
      own.pending |= arrived.pending;
      for (Index next = arrived.metric.next; next != kNone; next = (side++)->next) {
        if (is_new) nodes.add_side(own, *side);
      }
    });
  }

  /// Only a vertex that has gone with some tetrahedra can have lost them all.
  std::vector<std::uint8_t> used_vertices(const std::vector<Index>& left) const {
    std::vector<std::uint8_t> is_used(mesh_.nodes.size());
    for (Index v = 0; v < mesh_.nodes.size(); ++v) is_used[v] = !mesh_.nodes[v].removed;
    for (const Index v : left) is_used[v] = 0;
    if (left.empty()) return is_used;
    const std::vector<std::uint8_t> is_doubtful = marks_at(left, is_used.size());
    for (const auto* tets : {&mesh_.tets, &mesh_.frozen.tets}) {
      for (const Index t : tets_with_marks(*tets, is_doubtful)) {
        for (const Index v : (*tets)[t].v) is_used[v] = 1;
      }
    }
    return is_used;
  }

  /// For the ranks that ask after the numbers which this one gave: the others that ask too.
  std::vector<std::vector<Index>> sharers_of_arrivals(const Route& route) const {
    const std::vector<Global> asked = route.carry(numbers_);
    NumberTable table(asked.size());
    std::vector<Index> firsts, ranks;
    for (const auto& [rank, begin, end] : route.sources()) ranks.resize(end, rank);
    firsts.reserve(asked.size());
    for (const Global number : asked) firsts.push_back(table.add(number, Index(firsts.size())));
    const Rows askers = group_into_rows(asked.size(), [&](const auto& put) {
      for (std::size_t i = 0; i < asked.size(); ++i) put(firsts[i], ranks[i]);
    });
    std::vector<std::vector<Index>> others(asked.size());
    for (std::size_t i = 0; i < asked.size(); ++i)
      std::ranges::remove_copy(askers[firsts[i]], std::back_inserter(others[i]), ranks[i]);
    return others;
  }

  WorkMesh& mesh_;
  Shipment& shipment_;
  std::vector<Global> numbers_;  ///< kNone for a vertex that only this rank has ever had.
};

}  // namespace

void migrate(WorkMesh& mesh, const Departures& departures, Cargo cargo) {
  Team& team = mesh.team();
  std::array all{Emigrations(team, mesh, departures[0], mesh.nodes.size()),
                 Emigrations(team, mesh.frozen, departures[1], mesh.nodes.size())};
  Shipment shipment(team, mesh.nodes.size(), [&](int rank, const auto& put) {
    for (Emigrations& group : all) {
      group.for_each([&](const auto& list) {
        for (const Index c : list.route.items()[rank]) put(list.cells[c]);
      });
    }
  });
  std::vector<Index> left = shipment.vertices.items().items;
  for (const Emigrations& group : all) {
    for (const Departure& leaving : group.tets.leaving) {
      if (leaving.is_copy)
        std::ranges::copy(group.tets.cells[leaving.tet].v, std::back_inserter(left));
    }
  }
  Travellers travellers(mesh, shipment);
  travellers.receive(cargo);
  for (Emigrations& group : all) group.for_each([&](auto& list) { list.settle(shipment); });
  travellers.find_border(left, cargo);
}

}  // namespace anisotet::remeshing
