#include "fem/start.hpp"

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

/// A connected part of the domain.
struct DomainPart {
  ValueRange given;
  bool loaded = false;
};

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

[[noreturn]] void fail_for_floating_part(const Mesh& mesh, DisjointSets& sets, Index part) {
  Bounds3 box;
  std::size_t count = 0;
  int region = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    if (sets.find(mesh.tets[t][0]) != part) continue;
    if (count++ == 0) region = mesh.regions[t];
    for (const Index v : mesh.tets[t]) box.add(mesh.points[v]);
  }
  if (count == mesh.tets.size()) {
    throw InputError(
        "nothing fixes the level of the solution; give some boundary a value or a Robin condition");
  }
  throw InputError(fmt::format(
      "nothing fixes the level of the solution in the part of the domain between {} and {} ({} "
      "elements, the first in region {}), which is cut off from the rest; give one of its "
      "boundaries a value or a Robin condition, or join it to the rest",
      describe(box.min), describe(box.max), count, region));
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

  for (std::size_t v = 0; v < count; ++v) {
    if (system.is_given(v)) continue;
    const DomainPart& part = parts[sets.find(v)];
    if (part.given.lowest > part.given.highest)
      fail_for_floating_part(system.mesh, sets, sets.find(v));
    const std::size_t source = system.holder[v] ? system.wells.at(system.holder[v]->well).node : v;
    const bool still = !part.loaded && part.given.lowest == part.given.highest;
    const bool guessed = !still && !guess.empty() && std::isfinite(guess[source]);
    u[v] = guessed ? guess[source] : part.given.lowest;
  }
  return u;
}

}  // namespace anisotet
