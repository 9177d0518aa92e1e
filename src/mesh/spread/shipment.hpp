#pragma once

#include "core/number_table.hpp"
#include "core/route.hpp"
#include "mesh/keep_rows.hpp"
#include "mesh/marked_tets.hpp"
#include "mesh/metric_field.hpp"

namespace anisotet {

/// The vertices that go to other ranks with some cells. One arrives once from each sender, so
/// `join` must come first.
class Shipment {
 public:
  /// `list(rank, put)` calls put(cell) for all that go to a rank.
  template <class List>
  Shipment(Team& team, std::size_t vertex_count, const List& list)
      : vertices(team, needed(team, vertex_count, list)), vertex_count_(vertex_count) {}

  /// Gives each arrival a place by its number. `places` knows those of the `present` vertices that
  /// may arrive again, and learns the new ones, which follow them. Returns the new ones' numbers.
  std::vector<Global> join(const std::vector<Global>& numbers, NumberTable& places, Index present);

  /// For each new vertex, the values that arrive first.
  template <class List>
  auto at_new_vertices(const List& values, std::size_t width = 1) const {
    auto arrived = vertices.carry(values, width);
    keep_rows(arrived, firsts_, width);
    return arrived;
  }

  /// Appends the new vertices' values, and calls merge(own, arrived, is_new) for each arrival.
  template <class T, class Merge>
  void merge_into(std::vector<T>& values, const Merge& merge) const {
    const std::vector<T> arrived = vertices.carry(values);
    values.reserve(values.size() + firsts_.size());
    for (std::size_t i = 0; i < arrived.size(); ++i) {
      const bool is_new = joined_[i] == std::ssize(values);
      if (is_new) values.push_back(arrived[i]);
      merge(values[joined_[i]], arrived[i], is_new);
    }
  }

  /// They arrive with the places that their vertices have here.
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
    for (const Route::Source& source : route.sources()) {
      const std::size_t first =
          std::ranges::lower_bound(vertices.sources(), source.rank, {}, &Route::Source::rank)
              ->begin;
      parallel_for(source.end - source.begin, [&](std::size_t c) {
        for (Index& v : cell_vertices(arrived[source.begin + c])) v = joined_[first + v];
      });
    }
    return arrived;
  }

  /// For items that go wherever their vertex does, and arrive in the same order. `list(v, put)`
  /// calls put(item) for those of a vertex.
  template <class List>
  Route route_with_vertices(const List& list) const {
    Team& team = vertices.team();
    return {team, group_into_rows(team.size(), [&](const auto& put) {
              for (int rank = 0; rank < team.size(); ++rank) {
                for (const Index v : vertices.items()[rank])
                  list(v, [&](Index item) { put(rank, item); });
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
  std::vector<Index> firsts_;  ///< For each new vertex, its first arrival.
  std::vector<Index> joined_;  ///< For each arrival, its place.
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
    return shipment_.at_new_vertices(values, width);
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
};

}  // namespace anisotet
