#include "estimate/value_jumps.hpp"

#include <tuple>

#include "model/jumps.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// A step below this share of the solution's range adds too little flow to matter at any size.
constexpr double kLeastStep = 1e-3;

struct HeldValue {
  bool on_line;
  int tag;
  double value;
};

/// At each vertex, what each condition there sets.
std::map<Index, std::vector<HeldValue>> held_values(const Mesh& mesh, const Problem& problem,
                                                    const Solution& solution) {
  std::map<Index, std::vector<HeldValue>> held;
  std::map<std::pair<bool, int>, std::vector<std::pair<Index, std::size_t>>> vertices_of;
  const auto add = [&](const auto& elements, const std::vector<int>& tags, bool on_line) {
    const std::map<int, Surface>& conditions = on_line ? problem.lines : problem.surfaces;
    for (std::size_t e = 0; e < elements.size(); ++e) {
      const auto found = conditions.find(tags[e]);
      if (found == conditions.end() || !found->second.sets_value()) continue;

      for (const Index v : elements[e]) {
        const auto is_own = [&](const HeldValue& h) {
          return h.on_line == on_line && h.tag == tags[e];
        };
        if (!vertex_halo(mesh).owns(v) || std::ranges::any_of(held[v], is_own)) continue;
        held[v].push_back({on_line, tags[e], 0});
        vertices_of[{on_line, tags[e]}].emplace_back(v, held[v].size() - 1);
      }
    }
  };
  add(mesh.triangles, mesh.triangle_tags, false);
  add(mesh.edges, mesh.edge_tags, true);
  for (const auto& [condition, vertices] : vertices_of) {
    const Surface& surface =
        (condition.first ? problem.lines : problem.surfaces).at(condition.second);
    std::vector<Vec3> places(vertices.size());
    for (std::size_t i = 0; i < places.size(); ++i) places[i] = mesh.points[vertices[i].first];
    const auto values = surface.kind == Surface::Kind::value
                            ? surface.value.at_all(places)
                            : std::vector(places.size(), solution.well_values.at(surface.well));
    for (std::size_t i = 0; i < places.size(); ++i)
      held[vertices[i].first][vertices[i].second].value = values[i];
  }
  return held;
}

std::optional<Vec3> jump_within_a_condition(const Mesh& mesh, const Problem& problem, double step) {
  std::map<int, std::vector<Chord>> sides;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, problem, t);
    if (surface.kind != Surface::Kind::value || !surface.value.varies.may_jump) continue;
    const auto p = corners(mesh, mesh.triangles[t]);
    for (int a = 0, b = 2; a < 3; b = a++) sides[mesh.triangle_tags[t]].push_back({p[a], p[b]});
  }
  for (const auto& [tag, chords] : sides) {
    for (const auto& place : jumps_along(problem.surfaces.at(tag).value, chords, step)) {
      if (place) return place;
    }
  }
  return {};
}

}  // namespace

bool ValueJumps::touches(const Outlet& outlet) const {
  return std::ranges::any_of(meetings, [&](const Outlet& pair) {
    int sides = 0;
    for (const int tag : pair.surfaces) sides += int{outlet.surfaces.contains(tag)};
    for (const int tag : pair.lines) sides += int{outlet.lines.contains(tag)};
    return sides == 1;
  });
}

ValueJumps find_value_jumps(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  const double step = kLeastStep * (solution.u_max - solution.u_min);
  ValueJumps jumps;
  struct Contact {
    HeldValue a, b;
    Vec3 place;
  };
  std::vector<Contact> all;
  for (const auto& [vertex, values] : held_values(mesh, problem, solution)) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (const HeldValue& b : std::span(values).first(i)) {
        if (values[i].value != b.value) all.push_back({values[i], b, mesh.points[vertex]});
      }
    }
  }
  std::map<std::tuple<bool, int, bool, int>, int> contacts;
  for (const auto& [a, b, place] : team_of(mesh).joined(std::move(all))) {
    jumps.any_contact = true;
    if (std::abs(a.value - b.value) <= step) continue;
    // In rock a point of contact passes a finite flow. In a fracture it does not.
    const auto [first, second] = std::minmax({std::pair{a.on_line, a.tag}, {b.on_line, b.tag}});
    if (++contacts[std::tuple_cat(first, second)] != (second.first ? 1 : 2)) continue;
    Outlet& pair = jumps.meetings.emplace_back();
    for (const HeldValue& side : {a, b})
      (side.on_line ? pair.lines : pair.surfaces).insert(side.tag);
    if (!jumps.place) jumps.place = place;
  }
  if (!jumps.place) jumps.place = team_of(mesh).first(jump_within_a_condition(mesh, problem, step));
  return jumps;
}

}  // namespace anisotet
