#include "mesh/spread/shipment.hpp"

#include "mesh/point_tags.hpp"

namespace anisotet {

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
  for (const Global number : shipment_.vertices.carry(numbers_)) {
    const Index place = places_.add(number, Index(firsts_.size()));
    if (place == std::ssize(firsts_)) firsts_.push_back(Index(joined_.size()));
    joined_.push_back(place);
  }
}

Mesh Delivery::bare_mesh(const Mesh& from) const {
  Mesh mesh;
  mesh.points = at_vertices(from.points);
  mesh.tets = in_turn([&](const Route& route) { return shipment_.carry_cells(route, from.tets); });
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    for (Index& v : mesh.tets[t]) v = joined_[v];
  });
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
  using Side = MetricField::Side;
  MetricField found{at_vertices(given.at_vertex), {}};
  const Route route =
      shipment_.route_with_vertices(given.sides, [](const Side& side) { return side.vertex; });
  found.sides = route.carry(given.sides);
  const std::vector<Global> numbers =
      route.carry_each([&](Index s) { return numbers_[given.sides[s].vertex]; });
  for (std::size_t s = 0; s < numbers.size(); ++s) found.sides[s].vertex = places_.find(numbers[s]);
  found.sort_sides();
  return found;
}

}  // namespace anisotet
