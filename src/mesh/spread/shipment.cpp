#include "mesh/spread/shipment.hpp"

#include "mesh/point_tags.hpp"

namespace anisotet {

std::vector<Global> Shipment::join(const std::vector<Global>& numbers, NumberTable& places,
                                   Index present) {
  std::vector<Global> arrived = vertices.carry(numbers);
  joined_.reserve(arrived.size());
  for (const Global number : arrived) {
    const Index next = present + Index(firsts_.size()), place = places.add(number, next);
    if (place == next) firsts_.push_back(Index(joined_.size()));
    joined_.push_back(place);
  }
  keep_rows(arrived, firsts_);
  return arrived;
}

Delivery::Delivery(const Mesh& from, std::vector<Global> numbers, std::vector<Route> tets)
    : numbers_(std::move(numbers)),
      tets_(std::move(tets)),
      shipment_(tets_[0].team(), from.points.size(),
                [&](int rank, const auto& put) {
                  for (const Route& route : tets_) {
                    for (const Index t : route.items()[rank]) put(from.tets[t]);
                  }
                }),
      places_(shipment_.vertices.arrivals()) {
  shipment_.join(numbers_, places_, 0);
}

Mesh Delivery::bare_mesh(const Mesh& from) const {
  Mesh mesh;
  mesh.points = at_vertices(from.points);
  mesh.tets = in_turn([&](const Route& route) { return shipment_.carry_cells(route, from.tets); });
  mesh.regions = on_tets([&](Index t) { return from.regions[t]; });
  return mesh;
}

void Delivery::add_fields(const Mesh& from, Mesh& to) const {
  for (const auto& [name, components, values] : from.point_fields) {
    to.point_fields.push_back({name, components, at_vertices(values, components)});
  }
  for (const Field& field : from.cell_fields) {
    to.cell_fields.push_back({field.name, field.components, in_turn([&](const Route& route) {
                                return route.carry(field.values, field.components);
                              })});
  }
  if (!tets_[0].team().any(has_point_tags(from))) return;
  to.point_tags =
      at_vertices(has_point_tags(from) ? from.point_tags : std::vector<int>(from.points.size()));
}

MetricField Delivery::metric(const MetricField& given) const {
  MetricField found{at_vertices(given.at_vertex), {}};
  const Rows sides_at =
      group_into_rows(given.sides.empty() ? 0 : given.at_vertex.size(), [&](const auto& put) {
        for (Index s = 0; s < std::ssize(given.sides); ++s) put(given.sides[s].vertex, s);
      });
  const Route route = shipment_.route_with_vertices([&](Index v, const auto& put) {
    if (!given.sides.empty()) std::ranges::for_each(sides_at[v], put);
  });
  found.sides = route.carry(given.sides);
  const std::vector<Global> numbers =
      route.carry_each([&](Index s) { return numbers_[given.sides[s].vertex]; });
  for (std::size_t s = 0; s < numbers.size(); ++s) found.sides[s].vertex = places_.find(numbers[s]);
  found.sort_sides();
  return found;
}

}  // namespace anisotet
