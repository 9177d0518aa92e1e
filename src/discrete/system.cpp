#include "discrete/system.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "discrete/periodic_nodes.hpp"
#include "discrete/pointwise/point_terms.hpp"
#include "discrete/surface_terms.hpp"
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

std::vector<const Surface*> all_conditions(const Problem& problem) {
  std::vector<const Surface*> all{nullptr};
  for (const auto* conditions : {&problem.surfaces, &problem.lines}) {
    for (const auto& [tag, surface] : *conditions) all.push_back(&surface);
  }
  return all;
}

/// What holds a ghost may lie out of sight.
void refresh_holders(System& system) {
  if (!system.halo.is_spread()) return;
  const std::vector<const Surface*> all = all_conditions(system.problem);
  std::vector<Index> places(system.size());
  for (const Index v : system.halo.lent())
    places[v] = Index(std::ranges::find(all, system.holder[v]) - all.begin());
  system.halo.refresh(places);
  for (const Index v : system.halo.ghosts()) system.holder[v] = all[places[v]];
}

void number_unknowns(System& system) {
  Constraints& constraints = system.constraints = Constraints(system.size());
  const PeriodicNodes periodic(system);
  const auto number = [&](Index v) {
    const Surface* holder = system.holder[v];
    if (!system.is_used[v] || (holder && holder->kind == Surface::Kind::value)) return;
    if (periodic.is_pinned(v)) return system.pins.push_back({v, periodic.offset_of(v)});
    if (periodic.first_of(v) != v)
      return constraints.tie(v, periodic.first_of(v), periodic.offset_of(v));
    if (!holder) return constraints.free(v);
    const auto [well, is_first] =
        system.wells.try_emplace(holder->well, RateWell{v, holder->value.constant});
    is_first ? constraints.free(v) : constraints.tie(v, well->second.node);
  };
  const std::size_t vertices = system.mesh.points.size();
  for (const auto& [well, node] : system.hub_nodes) number(node);
  for (std::size_t v = 0; v < vertices; ++v) number(v);
  for (const auto& [tag, node] : system.drain_nodes) number(node);
  for (std::size_t v = vertices; !system.is_drain(v); ++v) number(v);
  constraints.close(system.halo);
}

void require_every_well(const std::map<int, Surface>& conditions, const std::set<int>& wells) {
  for (const auto& [tag, surface] : conditions) {
    if (surface.kind != Surface::Kind::total_rate || wells.contains(surface.well)) continue;
    throw InputError(fmt::format(
        "the well of fixed rate on tag {} has no vertex of its own, since other conditions cover "
        "it; move it away from them, or refine the mesh there",
        tag));
  }
}

}  // namespace

System::System(const Mesh& on, const Problem& posed, int order, Assembly assembly)
    : mesh(on), problem(posed), traits(posed.traits()), space(on, posed.barriers(), order) {
  require_upright(mesh);
  is_used.resize(mesh.points.size());
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) is_used[v] = true;
  }
  for (const auto& [tag, drain] : problem.drains) drain_nodes.emplace(tag, size());
  std::vector<const Surface*> hubs;
  for (const Surface* surface : all_conditions(problem)) {
    if (mesh.share && surface && surface->kind == Surface::Kind::total_rate &&
        hub_nodes.emplace(surface->well, size()).second)
      hubs.push_back(surface);
  }
  halo = space.halo(mesh, size() - space.size(mesh));
  is_used.resize(size(), true);
  if (traits.is_pointwise()) {
    terms = std::make_shared<PointTerms>(*this);
    terms->faces.update(data);
  }
  integrate_loads(*this, assembly);
  assemble_matrix(*this, assembly);
  holder.resize(is_used.size());
  hold_nodes(
      mesh.edge_tags, problem.lines, [&](std::size_t e) { return space.of_edge(mesh, e); }, holder);
  hold_nodes(
      mesh.triangle_tags, problem.surfaces,
      [&](std::size_t t) { return space.of_triangle(mesh, t); }, holder);
  for (const auto& [tag, node] : drain_nodes) holder[node] = &problem.lines.at(tag);
  refresh_holders(*this);
  std::set<int> held;
  for (const Surface* surface : holder) {
    if (surface && surface->kind == Surface::Kind::total_rate) held.insert(surface->well);
  }
  held = halo.team().joined(std::move(held));
  require_every_well(problem.surfaces, held);
  require_every_well(problem.lines, held);
  std::ranges::copy(hubs, holder.end() - std::ssize(hubs));
  number_unknowns(*this);
  interpolate_given_values(*this, assembly);
}

void System::update_data(Assembly assembly) {
  loads = {};
  data = {};
  exchanges.clear();
  if (terms) terms->faces.update(data);
  integrate_loads(*this, assembly);
  add_robin_terms(*this, {});
  interpolate_given_values(*this, assembly);
  for (auto& [number, well] : wells) well.rate = holder[well.node]->value.constant;
}

}  // namespace anisotet
