#include "fem/system.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "fem/surface_terms.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

void hold_nodes(const std::vector<int>& tags, const std::map<int, Surface>& conditions,
                const std::function<LocalNodes(std::size_t)>& nodes_of,
                std::vector<const Surface*>& holder) {
  for (std::size_t e = 0; e < tags.size(); ++e) {
    const auto found = conditions.find(tags[e]);
    if (found == conditions.end() || !found->second.sets_value()) continue;
    for (const Index v : nodes_of(e)) {
      if (!holder[v] || holder[v]->priority < found->second.priority) holder[v] = &found->second;
    }
  }
}

void number_unknowns(System& system) {
  Grouping& unknowns = system.unknowns;
  unknowns.group.assign(system.holder.size(), kNone);
  const auto number = [&](std::size_t v) {
    const Surface* holder = system.holder[v];
    if (!system.is_used[v] || (holder && holder->kind == Surface::Kind::value)) return;
    auto first = static_cast<Index>(v);
    if (holder) {
      const RateWell well{first, holder->value.constant};
      first = system.wells.try_emplace(holder->well, well).first->second.node;
    }
    unknowns.group[v] =
        first == Index(v) ? static_cast<Index>(unknowns.count++) : unknowns.group[first];
  };
  const std::size_t vertices = system.mesh.points.size();
  for (std::size_t v = 0; v < vertices; ++v) number(v);
  for (const auto& [tag, node] : system.drain_nodes) number(node);
  for (std::size_t v = vertices; !system.is_drain(v); ++v) number(v);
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

System::System(const Mesh& on, const Problem& posed, int order, Assembly assembly)
    : mesh(on), problem(posed), space(on, posed, order) {
  require_upright(mesh);
  is_used.resize(mesh.points.size());
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) is_used[v] = true;
  }
  for (const auto& [tag, drain] : problem.drains) drain_nodes.emplace(tag, size());
  is_used.resize(size(), true);
  integrate_loads(*this, assembly);
  assemble_matrix(*this, assembly);
  holder.resize(is_used.size());
  hold_nodes(
      mesh.edge_tags, problem.lines, [&](std::size_t e) { return space.of_edge(mesh, e); }, holder);
  hold_nodes(
      mesh.triangle_tags, problem.surfaces,
      [&](std::size_t t) { return space.of_triangle(mesh, t); }, holder);
  for (const auto& [tag, node] : drain_nodes) holder[node] = &problem.lines.at(tag);
  number_unknowns(*this);
  require_every_well(problem.surfaces, *this);
  require_every_well(problem.lines, *this);
  interpolate_given_values(*this, assembly);
}

void System::update_data(Assembly assembly) {
  loads = {};
  data = {};
  exchanges.clear();
  given.clear();
  integrate_loads(*this, assembly);
  add_robin_terms(*this, [](const Link&) {});
  interpolate_given_values(*this, assembly);
}

}  // namespace anisotet
