#include "model/problem.hpp"

#include <fmt/format.h>

#include "anisotet/error.hpp"

namespace anisotet {

double Problem::error_of_drains() const {
  double largest = 0;
  for (const auto& [tag, drain] : drains) largest = std::max(largest, drain.error);
  return largest;
}

Traits Problem::traits_of_regions() const {
  Traits all;
  for (const auto& [region, law] : materials) all.merge(law.traits());
  return all;
}

Traits Problem::traits() const {
  Traits all = traits_of_regions();
  for (const auto& [tag, surface] : surfaces) {
    all.merge(surface.law.traits());
    all.loads_vary |= surface.value.varies.in_time;
  }
  if (!all.is_pointwise()) return all;
  // Pointwise terms are read anew each time, like loads.
  all.loads_vary |= all.terms_vary;
  const auto stores_anew = [](const auto& entry) { return entry.second.storage.varies.in_time; };
  const auto exchanges_anew = [](const auto& entry) {
    return entry.second.law.exchange.varies.in_time;
  };
  all.matrix_varies =
      std::ranges::any_of(materials, stores_anew) || std::ranges::any_of(surfaces, exchanges_anew);
  return all;
}

std::set<int> Problem::barriers() const {
  std::set<int> tags;
  for (const auto& [tag, surface] : surfaces) {
    if (surface.transmissibility) tags.insert(tag);
  }
  return tags;
}

void Problem::set_time(double time) {
  for (auto& [region, law] : materials) law.set_time(time);
  for (auto& [tag, surface] : surfaces) {
    surface.value.set_time(time);
    surface.law.set_time(time);
    if (surface.surroundings) surface.surroundings->set_time(time);
  }
  for (auto& [tag, drain] : drains) drain.wall_coefficient.set_time(time);
  if (exact) exact->set_time(time);
}

void Problem::set_level(double u) {
  level = u;
  for (auto& [region, law] : materials) {
    if (law.blocks) law.blocks->storage.level = law.blocks->exchange.level = u;
  }
  for_each_term([&](auto term) {
    for (auto& [region, law] : materials) (law.*term).level = u;
    for (auto& [tag, surface] : surfaces) (surface.law.*term).level = u;
  });
}

const Law& material_of(const Problem& problem, int region) {
  const auto found = problem.materials.find(region);
  if (found != problem.materials.end()) return found->second;
  throw InputError(fmt::format("region {} has no material; give it one", region));
}

const Surface& surface_of(const Mesh& mesh, const Problem& problem, std::size_t triangle) {
  static const Surface sealed;
  const auto found = problem.surfaces.find(mesh.triangle_tags[triangle]);
  return found == problem.surfaces.end() ? sealed : found->second;
}

}  // namespace anisotet
