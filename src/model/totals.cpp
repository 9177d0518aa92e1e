#include "model/totals.hpp"

#include <map>

#include "mesh/share.hpp"
#include "space/element_map.hpp"

namespace anisotet {
namespace {

template <std::size_t N>
void spread_over_elements(const Mesh& mesh, const std::map<int, Law*>& laws) {
  if (laws.empty()) return;
  const std::vector<int>& tags = N == 4 ? mesh.regions : mesh.triangle_tags;
  std::map<int, double> measures;
  for (std::size_t e = 0; e < tags.size(); ++e) {
    const auto found = laws.find(tags[e]);
    if (found == laws.end()) continue;
    const auto& total = found->second->total;
    if (total && (N == 4 ? e < own_tets(mesh) : vertex_halo(mesh).owns_cell(mesh.triangles[e])))
      measures[total->group] += ElementMap<N>(mesh, e).measure();
  }
  measures = team_of(mesh).sum(std::move(measures));
  for (const auto& [tag, law] : laws) {
    const auto& total = law->total;
    if (!total || !(measures[total->group] > 0)) continue;
    const auto add = [measure = measures[total->group]](const Vec3&, double amount, double other) {
      return amount / measure + other;
    };
    Coefficient<double> source = linear_in(add, total->amount, total->other_source);
    source.level = law->source.level;
    if (law->source.is_constant() || law->source.time() != source.time())
      source.set_time(law->source.time());
    law->source = std::move(source);
  }
}

}  // namespace

void spread_totals(const Mesh& mesh, Problem& problem) {
  std::map<int, Law*> of_regions, of_surfaces;
  for (auto& [region, law] : problem.materials) {
    if (law.total) of_regions[region] = &law;
  }
  for (auto& [tag, surface] : problem.surfaces) {
    if (surface.law.total) of_surfaces[tag] = &surface.law;
  }
  spread_over_elements<4>(mesh, of_regions);
  spread_over_elements<3>(mesh, of_surfaces);
}

}  // namespace anisotet
