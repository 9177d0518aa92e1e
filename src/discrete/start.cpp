#include "discrete/start.hpp"

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

/// A connected part of the domain.
struct DomainPart {
  ValueRange given;
  bool loaded = false;

  /// True if that has changed it.
  bool merge(const DomainPart& other) {
    const auto before = std::tuple(given.lowest, given.highest, loaded);
    given.merge(other.given);
    loaded |= other.loaded;
    return before != std::tuple(given.lowest, given.highest, loaded);
  }
  bool floats() const { return given.lowest > given.highest; }
};

/// What each rank knows of a part goes from neighbour to neighbour.
void join_across_ranks(const Halo& halo, std::size_t count, DisjointSets& sets,
                       std::map<Index, DomainPart>& parts) {
  std::vector<DomainPart> at_nodes(halo.is_spread() ? count : 0);
  for (bool changed = halo.is_spread(); halo.team().any(std::exchange(changed, false));) {
    for (const auto nodes : {halo.lent(), halo.ghosts()}) {
      for (const Index v : nodes) at_nodes[v] = parts[sets.find(v)];
    }
    halo.combine(at_nodes, [](DomainPart& own, const DomainPart& other) { own.merge(other); });
    for (const auto nodes : {halo.lent(), halo.ghosts()}) {
      for (const Index v : nodes) changed |= parts[sets.find(v)].merge(at_nodes[v]);
    }
  }
}

DisjointSets connected_parts(const System& system) {
  DisjointSets sets(system.matrix.size());
  for (std::size_t v = 0; v < system.matrix.size(); ++v) {
    for (const Index w : system.matrix.graph[v]) {
      if (w < Index(v)) sets.join(v, w);
    }
    if (system.holder[v] && !system.is_given(v)) {
      sets.join(v, system.wells.at(system.holder[v]->well).node);
    }
  }
  return sets;
}

/// On a spread mesh, all such parts count as one.
void require_no_floating_part(const System& system, DisjointSets& sets,
                              std::map<Index, DomainPart>& parts) {
  const Mesh& mesh = system.mesh;
  Team& team = team_of(mesh);
  Index first = kNone;
  for (std::size_t v = 0; v < system.size() && first == kNone; ++v) {
    if (!system.is_given(v) && parts[sets.find(v)].floats()) first = sets.find(v);
  }
  if (!team.any(first != kNone)) return;
  Bounds3 box;
  std::size_t count = 0;
  std::optional<int> region;
  for (std::size_t t = 0; t < own_tets(mesh); ++t) {
    const Index part = sets.find(mesh.tets[t][0]);
    if (mesh.share ? !parts[part].floats() : part != first) continue;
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
  DisjointSets sets = connected_parts(system);
  std::map<Index, DomainPart> parts;
  std::vector<double> u(count);
  for (const auto& [node, value] : system.given) {
    u[node] = value;
    parts[sets.find(node)].given.note(value);
  }
  for (std::size_t v = 0; v < count; ++v) {
    if (system.loads.at_node[v] != 0) parts[sets.find(v)].loaded = true;
  }
  for (const Exchange& exchange : system.exchanges) {
    parts[sets.find(exchange.node)].given.note(exchange.value);
  }
  for (const auto& [number, well] : system.wells) {
    if (well.rate != 0) parts[sets.find(well.node)].loaded = true;
  }
  join_across_ranks(system.halo, count, sets, parts);
  require_no_floating_part(system, sets, parts);

  for (std::size_t v = 0; v < count; ++v) {
    if (system.is_given(v)) continue;
    const DomainPart& part = parts[sets.find(v)];

    const std::size_t source = system.holder[v] ? system.wells.at(system.holder[v]->well).node : v;
    const bool still = !part.loaded && part.given.lowest == part.given.highest;
    const bool guessed = !still && !guess.empty() && std::isfinite(guess[source]);
    u[v] = guessed ? guess[source] : part.given.lowest;
  }
  system.halo.refresh(u);
  return u;
}

}  // namespace anisotet
