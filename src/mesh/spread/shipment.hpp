#pragma once

#include "core/number_table.hpp"
#include "core/route.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

template <class Cell>
auto& cell_vertices(Cell& cell) {
  if constexpr (requires { cell.v; }) {
    return cell.v;
  } else {
    return cell;
  }
}

/// The positions of the tetrahedra that have a marked vertex.
template <class Tetrahedron>
std::vector<Index> tets_with_marks(const std::vector<Tetrahedron>& tets,
                                   const std::vector<std::uint8_t>& marks) {
  return parallel_select(tets.size(), [list = tets.data(), marked = marks.data()](std::size_t t) {
    const auto& [a, b, c, d] = cell_vertices(list[t]);
    return (marked[a] | marked[b] | marked[c] | marked[d]) != 0;
  });
}

/// The vertices that go to other ranks with some cells. One arrives once from each sender.
class Shipment {
 public:
  /// `list(rank, put)` calls put(cell) for all that go to a rank.
  template <class List>
  Shipment(Team& team, std::size_t vertex_count, const List& list)
      : vertices(team, needed(team, vertex_count, list)), vertex_count_(vertex_count) {}

  /// Their vertices are then positions among the arrivals.
  template <class Cell>
  std::vector<Cell> carry_cells(const Route& route, const std::vector<Cell>& cells) const {
    std::vector<Index> place(route.items().items.empty() ? 0 : vertex_count_);
    std::vector<Cell> arrived = route.carry_rows<Cell>([&](int rank, const auto& put) {
      Index count = 0;
      for (const Index v : vertices.items()[rank]) place[v] = count++;
      for (const Index c : route.items()[rank]) {
        Cell cell = cells[c];
        for (Index& v : cell_vertices(cell)) v = place[v];
        put(cell);
      }
    });
    for (const auto& [rank, begin, end] : route.sources()) {
      const auto first = Index(
          std::ranges::lower_bound(vertices.sources(), rank, {}, &Route::Source::rank)->begin);
      for (std::size_t c = begin; c < end && first > 0; ++c) {
        for (Index& v : cell_vertices(arrived[c])) v += first;
      }
    }
    return arrived;
  }

  /// The items of a list that lie on one vertex each go wherever that does.
  template <class Item, class VertexOf>
  Route route_with_vertices(const std::vector<Item>& items, const VertexOf& vertex_of) const {
    const Rows at = group_into_rows(items.empty() ? 0 : vertex_count_, [&](const auto& put) {
      for (Index i = 0; i < std::ssize(items); ++i) put(vertex_of(items[i]), i);
    });
    Team& team = vertices.team();
    return {team, group_into_rows(team.size(), [&](const auto& put) {
              for (int rank = 0; rank < team.size() && !items.empty(); ++rank) {
                for (const Index v : vertices.items()[rank]) {
                  for (const Index i : at[v]) put(rank, i);
                }
              }
            })};
  }

  Route vertices;

 private:
  template <class List>
  static Rows needed(Team& team, std::size_t vertex_count, const List& list) {
    Rows rows;
    std::vector<int> last_rank(vertex_count, -1);
    for (int rank = 0; rank < team.size(); ++rank) {
      list(rank, [&](const auto& cell) {
        for (const Index v : cell_vertices(cell)) {
          if (std::exchange(last_rank[v], rank) != rank) rows.items.push_back(v);
        }
      });
      rows.offsets.push_back(Index(rows.items.size()));
    }
    return rows;
  }

  std::size_t vertex_count_;
};

/// Makes a new mesh on each rank of tetrahedra from all of them, and carries what else is given on
/// the vertices there.
class Delivery {
 public:
  /// `numbers` tell which vertices of different ranks are one. The tetrahedra of the first route
  /// come first.
  Delivery(const Mesh& from, std::vector<Global> numbers, std::vector<Route> tets);

  /// The points, tetrahedra and regions.
  Mesh bare_mesh(const Mesh& from) const;
  /// The fields and the vertex references. The ranks must agree on which there are.
  void add_fields(const Mesh& from, Mesh& to) const;

  template <class List>
  auto at_vertices(const List& values, std::size_t width = 1) const {
    auto arrived = shipment_.vertices.carry(values, width);
    keep_rows(arrived, firsts_, width);
    return arrived;
  }
  template <class ValueOf>
  auto on_tets(const ValueOf& value_of) const {
    return in_turn([&](const Route& route) { return route.carry_each(value_of); });
  }

  MetricField metric(const MetricField& given) const;

  const std::vector<Global>& sent_numbers() const { return numbers_; }
  /// Of the new mesh.
  const NumberTable& places() const { return places_; }

 private:
  template <class Carry>
  auto in_turn(const Carry& carry) const {
    auto all = carry(tets_[0]);
    for (const Route& route : std::span(tets_).subspan(1)) append_exactly(all, carry(route));
    return all;
  }

  std::vector<Global> numbers_;
  std::vector<Route> tets_;
  Shipment shipment_;
  NumberTable places_;
  std::vector<Index> firsts_, joined_;  ///< From the new vertices to the arrivals, and back.
};

}  // namespace anisotet
