#include "model/level.hpp"

#include <cmath>
#include <map>

#include "mesh/share.hpp"
#include "model/terms.hpp"
#include "model/value_range.hpp"

namespace anisotet {
namespace {

/// What stands for a tensor of zero is far smaller.
constexpr double kVanishingDiffusion = 1e-50;
/// Where D falls to the first multiple of that at the level, or the storage rises to the second,
/// fronts are too sharp to resolve.
constexpr double kDiffusionOfFront = 1e-4, kStorageOfFront = 10;

using RegionCentres = std::map<int, std::vector<Vec3>>;

ValueRange range_of_data(const Mesh& mesh, const Coefficient<double>* initial,
                         const Problem& problem) {
  ValueRange range;
  const auto note = [&](const Coefficient<double>& given, std::span<const Vec3> places) {
    for (const double value : given.at_all(places)) range.note(value);
  };
  std::map<int, std::vector<Vec3>> places;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t)
    places[mesh.triangle_tags[t]].push_back(centroid(corners(mesh, mesh.triangles[t])));
  for (const auto& [tag, surface] : problem.surfaces) {
    if (surface.fixes_level()) note(surface.level(), places[tag]);
  }
  for (const auto& [tag, line] : problem.lines) {
    if (line.fixes_level() && line.level().is_constant()) range.note(line.level().constant);
  }
  if (initial) note(*initial, mesh.points);
  return team_of(mesh).merged(range,
                              [](ValueRange& all, const ValueRange& own) { all.merge(own); });
}

bool is_usable_level(const RegionCentres& places, const Problem& problem, Team& team) {
  bool vanishes = false;
  const auto look = [&] {
    for (const auto& [region, own] : places) {
      const Law& law = material_of(problem, region);
      const auto conducts = [](const Sym3& tensor) { return trace(tensor) > kVanishingDiffusion; };
      vanishes |=
          law.diffusion.varies.in_u && std::ranges::none_of(law.diffusion.at_all(own), conducts);
      vanishes |= law.storage.varies.in_u && std::ranges::max(law.storage.at_all(own)) == 0;
      for (const Coefficient<double>* term : {&law.source, &law.exchange}) {
        if (term->varies.in_u) term->at_all(own);
      }
    }
  };
  return !fault_in(team, look) && !team.any(vanishes);
}

bool stalls_at(double u, const RegionCentres& places, const Problem& problem, Team& team) {
  bool stalls = false;
  const auto look = [&] {
    for (const auto& [region, own] : places) {
      const Law& law = material_of(problem, region);
      if (!law.diffusion.varies.in_u && !law.storage.varies.in_u) continue;
      const std::vector<double> at_end(own.size(), u),
          within(own.size(), std::lerp(u, problem.level, 1e-6));
      const std::vector<Sym3> usual = law.diffusion.at_all(own),
                              there = law.diffusion.at_all(own, at_end);
      const std::vector<double> stored = law.storage.at_all(own),
                                stored_there = law.storage.at_all(own, within);
      for (std::size_t i = 0; i < own.size(); ++i)
        stalls |= trace(there[i]) < kDiffusionOfFront * trace(usual[i]) ||
                  stored_there[i] > kStorageOfFront * stored[i];
    }
  };
  return !fault_in(team, look) && team.any(stalls);
}

}  // namespace

void choose_level(const Mesh& mesh, const Coefficient<double>* initial, Problem& problem) {
  if (!problem.traits().is_pointwise()) return;
  ValueRange range = range_of_data(mesh, initial, problem);
  if (range.is_empty()) range.note(0);
  RegionCentres places;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t)
    places[mesh.regions[t]].push_back(centroid(corners(mesh, mesh.tets[t])));
  Team& team = team_of(mesh);
  const auto at = [&](double share) { return std::lerp(range.lowest, range.highest, share); };
  const double step = std::max({range.highest - range.lowest, std::abs(at(0.5)), 1.0});
  for (const double level :
       {at(0.5), at(0.25), at(0.75), at(0.1), at(0.9), at(0), at(1), at(1) + step, at(0) - step}) {
    problem.set_level(level);
    if (!is_usable_level(places, problem, team)) continue;
    // A gas stores much at a low pseudo-pressure, but has no front.
    problem.has_front = !problem.variable && (stalls_at(at(0), places, problem, team) ||
                                              stalls_at(at(1), places, problem, team));
    return;
  }
  problem.set_level(at(0.5));  // The solve says what is wrong there.
}

}  // namespace anisotet
