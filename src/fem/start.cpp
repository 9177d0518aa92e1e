#include "fem/start.hpp"

#include "anisotet/error.hpp"
#include "core/disjoint_sets.hpp"
#include "core/format.hpp"

namespace anisotet {
namespace {

/// A connected part of the domain.
struct DomainPart {
  double lowest = kInfinity, highest = -kInfinity;  ///< Of the values that conditions give.
  bool loaded = false;

  void note(double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
};

DisjointSets connected_parts(const System& system) {
  DisjointSets sets(system.matrix.size());
  for (std::size_t v = 0; v < system.matrix.size(); ++v) {
    for (const Index w : system.matrix.graph[v]) {
      if (w < Index(v)) sets.join(v, w);
    }
    if (system.holder[v] && !system.is_given(v)) {
      sets.join(v, system.wells.at(system.holder[v]->well).vertex);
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

std::vector<double> starting_values(const Mesh& mesh, const System& system,
                                    std::span<const double> guess) {
  const std::size_t count = mesh.points.size();
  if (!guess.empty() && guess.size() != count) throw Error("the guess does not fit the mesh");
  DisjointSets sets = connected_parts(system);
  std::map<Index, DomainPart> parts;
  std::vector<double> u(count);
  for (std::size_t v = 0; v < count; ++v) {
    if (system.loads.at_vertex[v] != 0) parts[sets.find(v)].loaded = true;
    if (!system.holder[v] || !system.is_given(v)) continue;
    u[v] = system.holder[v]->value(mesh.points[v]);
    parts[sets.find(v)].note(u[v]);
  }
  for (const Exchange& exchange : system.exchanges) {
    parts[sets.find(exchange.vertex)].note(exchange.value);
  }
  for (const auto& [number, well] : system.wells) {
    if (well.rate != 0) parts[sets.find(well.vertex)].loaded = true;
  }

  for (std::size_t v = 0; v < count; ++v) {
    if (system.is_given(v)) continue;
    const DomainPart& part = parts[sets.find(v)];
    if (part.lowest > part.highest) fail_for_floating_part(mesh, sets, sets.find(v));
    const std::size_t source =
        system.holder[v] ? system.wells.at(system.holder[v]->well).vertex : v;
    const bool still = !part.loaded && part.lowest == part.highest;
    const bool guessed = !still && !guess.empty() && std::isfinite(guess[source]);
    u[v] = guessed ? guess[source] : part.lowest;
  }
  return u;
}

}  // namespace anisotet
