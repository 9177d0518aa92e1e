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

  /// `places` are those of the shipment's vertices.
  void settle(const Shipment& shipment, const std::vector<Index>& places) {
    const std::vector<Cell<N>> arrived = shipment.carry_cells(route, cells);
    for (auto gone = leaving.rbegin(); gone != leaving.rend(); ++gone) {
      cells[gone->tet] = cells.back();
      cells.pop_back();
    }
    if (cells.size() + arrived.size() > cells.capacity())
      cells.reserve((cells.size() + arrived.size()) * 9 / 8);
    for (Cell<N> cell : arrived) {
      for (Index& v : cell.v) v = places[v];
      cells.push_back(cell);
    }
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
  Travellers(WorkMesh& mesh, const Shipment& shipment)
      : mesh_(mesh), shipment_(shipment), numbers_(mesh.nodes.size(), kNone) {
    Border& border = mesh.border;
    for (std::size_t b = 0; b < border.vertices.size(); ++b)
      numbers_[border.vertices[b]] = border.numbers[b];
    for (const Index v : shipment.vertices.items().items) {
      if (numbers_[v] == kNone) numbers_[v] = border.next_number++;
    }
  }

  /// Returns the place of each arrival.
  std::vector<Index> receive(const Cargo& cargo) {
    Nodes& nodes = mesh_.nodes;
    NumberTable table(mesh_.border.vertices.size() + shipment_.vertices.arrivals());
    for (Index v = 0; v < nodes.size(); ++v) {
      if (numbers_[v] != kNone) table.add(numbers_[v], v);
    }
    const std::vector<Global> numbers = shipment_.vertices.carry(numbers_);
    const std::vector<Node> arrived = shipment_.vertices.carry(nodes.all);
    const std::vector<SideMetric> sides = carry_sides();
    std::vector<Index> places;
    nodes.all.reserve(nodes.all.size() + arrived.size());
    auto side = sides.begin();
    for (std::size_t i = 0; i < arrived.size(); ++i) {
      const Index v = places.emplace_back(table.add(numbers[i], nodes.size()));
      const bool is_new = v == nodes.size();
      if (is_new) {
        nodes.all.emplace_back(arrived[i]).metric.next = kNone;
        numbers_.push_back(numbers[i]);
      }
      nodes[v].pending |= arrived[i].pending;
      nodes[v].fragile |= arrived[i].fragile;
      for (Index next = arrived[i].metric.next; next != kNone; next = (side++)->next) {
        if (is_new) nodes.add_side(nodes[v], *side);
      }
    }
    // A hint of kNone gives way to any other.
    if (cargo.hints)
      unload(*cargo.hints, places, [](Global& own, Global other) { own = std::max(own, other); });
    if (cargo.values) unload(*cargo.values, places, [](double&, double) {});
    return places;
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

  /// The further sides of all arrivals, one after the other.
  std::vector<SideMetric> carry_sides() const {
    const Nodes& nodes = mesh_.nodes;
    const Rows& going = shipment_.vertices.items();
    const Route route(mesh_.team(), group_into_rows(going.size(), [&](const auto& put) {
                        for (Index rank = 0; rank < std::ssize(going); ++rank) {
                          for (const Index v : going[rank]) {
                            for (Index s = nodes[v].metric.next; s != kNone;
                                 s = nodes.sides[s].next)
                              put(rank, s);
                          }
                        }
                      }));
    return route.carry(nodes.sides);
  }

  template <class T, class Merge>
  void unload(std::vector<T>& values, const std::vector<Index>& places, const Merge& merge) const {
    const std::vector<T> arrived = shipment_.vertices.carry(values);
    for (std::size_t i = 0; i < arrived.size(); ++i) {
      places[i] == std::ssize(values) ? values.push_back(arrived[i])
                                      : merge(values[places[i]], arrived[i]);
    }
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
  const Shipment& shipment_;
  std::vector<Global> numbers_;  ///< kNone for a vertex that only this rank has ever had.
};

}  // namespace

void migrate(WorkMesh& mesh, const Departures& departures, Cargo cargo) {
  Team& team = mesh.team();
  std::array all{Emigrations(team, mesh, departures[0], mesh.nodes.size()),
                 Emigrations(team, mesh.frozen, departures[1], mesh.nodes.size())};
  const Shipment shipment(team, mesh.nodes.size(), [&](int rank, const auto& put) {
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
  const std::vector<Index> places = travellers.receive(cargo);
  for (Emigrations& group : all) group.for_each([&](auto& list) { list.settle(shipment, places); });
  travellers.find_border(left, cargo);
}

}  // namespace anisotet::remeshing
