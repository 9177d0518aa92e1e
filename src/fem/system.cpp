#include "fem/system.hpp"

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "fem/element.hpp"

namespace anisotet {
namespace {

/// The rule at the vertices keeps second order, and unlike the exact integral it adds no
/// positive coupling, however large the coefficient.
void add_exchanges(const Mesh& mesh, const Problem& problem, System& system) {
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Surface& surface = surface_of(mesh, problem, t);
    if (surface.kind != Surface::Kind::robin) continue;
    const double share = norm(area_vector(corners(mesh, mesh.triangles[t]))) / 3;
    for (const Index v : mesh.triangles[t]) {
      const Vec3& p = mesh.points[v];
      const double coefficient = surface.coefficient(p);
      if (coefficient < 0) {
        throw InputError(fmt::format("the Robin coefficient is {:g} at {}; it must not be negative",
                                     coefficient, describe(p)));
      }
      if (coefficient == 0) continue;
      system.exchanges.push_back({v, mesh.triangle_tags[t], share * coefficient, surface.value(p)});
      system.matrix.leak[v] += share * coefficient;
    }
  }
}

template <std::size_t N>
void hold_vertices(const std::vector<std::array<Index, N>>& elements, const std::vector<int>& tags,
                   const std::map<int, Surface>& conditions, std::vector<const Surface*>& holder) {
  for (std::size_t e = 0; e < elements.size(); ++e) {
    const auto found = conditions.find(tags[e]);
    if (found == conditions.end() || !found->second.sets_value()) continue;
    for (const Index v : elements[e]) {
      if (!holder[v] || holder[v]->priority < found->second.priority) holder[v] = &found->second;
    }
  }
}

void number_unknowns(System& system) {
  Grouping& unknowns = system.unknowns;
  unknowns.group.assign(system.holder.size(), kNone);
  for (std::size_t v = 0; v < system.holder.size(); ++v) {
    const Surface* holder = system.holder[v];
    const bool unused = system.matrix.graph[v].empty();
    if (unused || (holder && holder->kind == Surface::Kind::value)) continue;
    auto first = static_cast<Index>(v);
    if (holder) {
      const RateWell well{first, holder->value.constant};
      first = system.wells.try_emplace(holder->well, well).first->second.vertex;
    }
    unknowns.group[v] =
        first == Index(v) ? static_cast<Index>(unknowns.count++) : unknowns.group[first];
  }
}

void require_every_well(const std::map<int, Surface>& conditions, const System& system) {
  for (const auto& [tag, surface] : conditions) {
    if (surface.kind != Surface::Kind::total_rate || system.wells.contains(surface.well)) continue;
    throw InputError(fmt::format(
        "the well of fixed rate on tag {} has no vertex of its own, since other conditions cover "
        "it; move it away from them, or refine the mesh there",
        tag));
  }
}

}  // namespace

System assemble(const Mesh& mesh, const Problem& problem) {
  System system;
  system.loads = integrate_loads(mesh, problem);
  system.matrix = stiffness_matrix(mesh, problem);
  add_exchanges(mesh, problem, system);
  system.holder.resize(mesh.points.size());
  hold_vertices(mesh.edges, mesh.edge_tags, problem.lines, system.holder);
  hold_vertices(mesh.triangles, mesh.triangle_tags, problem.surfaces, system.holder);
  number_unknowns(system);
  require_every_well(problem.surfaces, system);
  require_every_well(problem.lines, system);
  return system;
}

}  // namespace anisotet
