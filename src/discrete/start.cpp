#include "discrete/start.hpp"

#include "algebra/coupled_rows.hpp"
#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"
#include "discrete/pointwise/point_terms.hpp"
#include "model/terms.hpp"

namespace anisotet {
namespace {

/// A connected part of the domain.
struct DomainPart {
  ValueRange given;
  bool loaded = false;

  void merge(const DomainPart& other) {
    given.merge(other.given);
    loaded |= other.loaded;
  }
  bool floats() const { return given.lowest > given.highest; }
};

ConnectedParts parts_of_domain(const System& system) {
  DisjointSets sets = coupled_rows(system.matrix);
  if (system.terms) system.terms->join_nodes(sets);
  for (const auto& [node, to, offset] : system.constraints.ties()) sets.join(node, to);
  return number_parts(std::move(sets), system.size(), system.halo);
}

/// Pointwise laws may fix the level, and may move u away from a constant.
template <std::size_t N>
void note_laws(const System& system, const std::vector<std::array<Index, N>>& elements,
               const std::vector<Index>& part_of, std::vector<DomainPart>& parts) {
  for (std::size_t e = 0; e < elements.size() && system.terms; ++e) {
    const Law& law = law_of<N>(system.mesh, system.problem, e);
    DomainPart& part = parts[part_of[elements[e][0]]];
    if (law.may_fix_level()) part.given.note(system.problem.level);
    part.loaded |= law.may_fix_level() || !law.velocity.is_zero();
  }
}

void require_no_floating_part(const System& system, const std::vector<Index>& part_of,
                              const std::vector<DomainPart>& parts) {
  const Mesh& mesh = system.mesh;
  Team& team = team_of(mesh);
  auto first = Index(parts.size());
  for (std::size_t v = 0; v < system.size(); ++v) {
    if (!system.is_given(v) && parts[part_of[v]].floats()) first = std::min(first, part_of[v]);
  }
  first = team.min(first);
  if (first == std::ssize(parts)) return;
  Bounds3 box;
  std::size_t count = 0;
  std::optional<int> region;
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    if (part_of[mesh.tets[t][0]] != first) continue;
    if (count++ == 0) region = mesh.regions[t];
    for (const Index v : mesh.tets[t]) box.add(mesh.points[v]);
  }
  count = team.sum(count);
  box = joined_box(team, box);
  if (count == element_count(mesh)) {
    throw InputError(
        "nothing fixes the level of the solution; give some boundary a value or a Robin condition");
  }
  throw InputError(fmt::format(
      "nothing fixes the level of the solution in the part of the domain between {} and {} ({} "
      "elements, the first in region {}), which is cut off from the rest; give one of its "
      "boundaries a value or a Robin condition, or join it to the rest",
      describe(box.min), describe(box.max), count, team.first(region).value_or(0)));
}

}  // namespace

std::vector<double> starting_values(const System& system, std::span<const double> guess) {
  const std::size_t count = system.holder.size();
  const auto [part_of, part_count] = parts_of_domain(system);
  std::vector<DomainPart> parts(part_count);
  std::vector<double> u(count);
  for (const auto& [node, value] : system.constraints.given) {
    u[node] = value;
    parts[part_of[node]].given.note(value);
  }
  for (std::size_t v = 0; v < count; ++v) {
    if (system.loads.at_node[v] != 0) parts[part_of[v]].loaded = true;
    if (!system.loads.uptake.empty() && system.loads.uptake[v] > 0) parts[part_of[v]].given.note(0);
  }
  for (const Exchange& exchange : system.exchanges) {
    parts[part_of[exchange.node]].given.note(exchange.value);
  }
  for (const auto& [number, well] : system.wells) {
    if (well.rate != 0) parts[part_of[well.node]].loaded = true;
  }
  for (const auto& [node, to, offset] : system.constraints.ties())
    parts[part_of[node]].loaded |= offset != 0;
  note_laws(system, system.mesh.tets, part_of, parts);
  note_laws(system, system.mesh.triangles, part_of, parts);
  parts = system.halo.team().merged(std::move(parts), [](auto& all, const auto& more) {
    for (std::size_t k = 0; k < all.size(); ++k) all[k].merge(more[k]);
  });
  require_no_floating_part(system, part_of, parts);

  for (std::size_t v = 0; v < count; ++v) {
    if (system.is_given(v)) continue;
    const DomainPart& part = parts[part_of[v]];

    const std::size_t source = system.holder[v] ? system.wells.at(system.holder[v]->well).node : v;
    const bool still = !part.loaded && part.given.lowest == part.given.highest;
    const bool guessed = !still && !guess.empty() && std::isfinite(guess[source]);
    u[v] = guessed ? guess[source] : part.given.lowest;
  }
  for (const auto& [node, to, offset] : system.constraints.ties()) {
    if (!system.holder[node]) u[node] = u[to] + offset;
  }
  system.halo.refresh(u);
  return u;
}

}  // namespace anisotet
