#include "transient/state.hpp"

#include "mesh/share.hpp"
#include "remeshing/transfer.hpp"
#include "space/element_map.hpp"
#include "space/extremes.hpp"

namespace anisotet {
namespace {

Field coefficients_by_tet(const char* name, const MeshFunction& function) {
  const int size = basis_of(4, function.order()).size();
  Field field{name, size, std::vector<double>(size * function.mesh().tets.size())};
  parallel_for(function.mesh().tets.size(), [&](std::size_t t) {
    std::ranges::copy(function.on_tet(t), &field.values[size * t]);
  });
  return field;
}

}  // namespace

ConnectedParts parts_of_mesh(const Mesh& mesh) {
  DisjointSets sets(mesh.points.size());
  for (const Tet& tet : mesh.tets) {
    for (const Index v : tet) sets.join(tet[0], v);
  }
  return number_parts(std::move(sets), mesh.points.size(), vertex_halo(mesh));
}

ConnectedParts parts_of_nodes(ConnectedParts parts, const Mesh& mesh, const Space& space) {
  for (std::size_t v = mesh.points.size(); v < space.size(mesh); ++v)
    parts.of.push_back(parts.of[space.parents(mesh, v)[0]]);
  return parts;
}

State state_of(const System& system, std::span<const double> u, std::span<const double> held,
               const std::optional<MeshFunction>& error, std::span<const double> contents) {
  const Mesh& mesh = system.mesh;
  const MeshFunction function(mesh, system.space, u);
  const ConnectedParts parts = parts_of_nodes(parts_of_mesh(mesh), mesh, system.space);
  std::vector<double> levels(parts.count, kInfinity);
  for (std::size_t v = 0; v < parts.of.size(); ++v)
    levels[parts.of[v]] = std::min(levels[parts.of[v]], u[v]);
  levels = team_of(mesh).merged(std::move(levels), [](auto& all, const auto& more) {
    std::ranges::transform(all, more, all.begin(), std::ranges::min);
  });
  State state;
  std::tie(state.range.lowest, state.range.highest) = whole_range(function);
  // Counted from a coefficient far below u, a small content would be lost in rounding.
  for (double& level : levels) level = std::max(level, state.range.lowest);
  const auto above = parts.sums(system.halo, [&](std::size_t v) {
    const double level = levels[parts.of[v]];
    return contents.empty() ? held[v] * (u[v] - level) : contents[v] - held[v] * level;
  });
  const auto capacities = parts.sums(system.halo, [&](std::size_t v) { return held[v]; });

  for (std::size_t p = 0; p < parts.count; ++p)
    state.parts.push_back({levels[p], above[p], capacities[p]});
  for (const auto& [tag, node] : system.drain_nodes) state.drains.push_back(u[node]);
  state.mesh = background_of(mesh);
  Field numbers{State::kParts, 1, {}};
  for (const Tet& tet : mesh.tets) numbers.values.push_back(parts.of[tet[0]]);
  state.mesh.cell_fields.push_back(std::move(numbers));
  state.mesh.cell_fields.push_back(coefficients_by_tet(State::kValues, function));
  if (error) state.mesh.cell_fields.push_back(coefficients_by_tet(State::kErrors, *error));
  if (has_curved_elements(mesh))
    state.mesh.cell_fields.push_back(curving_as_field(mesh, State::kShapes));
  return state;
}

}  // namespace anisotet
