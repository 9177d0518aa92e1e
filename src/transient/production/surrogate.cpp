#include "transient/production/surrogate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/elements.hpp"
#include "mesh/share.hpp"
#include "transient/tuning.hpp"

namespace anisotet {
namespace {

bool is_reducible(const Law& law) {
  const bool has_other_u =
      law.diffusion.varies.in_u || law.source.varies.in_u || law.exchange.varies.in_u;
  return !has_other_u && law.velocity.is_zero() && law.contact.is_zero() &&
         (!law.storage.varies.in_u || !law.content.is_zero());
}

/// What keeps a case out of a reduced space, if anything does.
const char* obstacle_to_reducing(const Problem& problem, const Timeline& timeline) {
  const Traits traits = problem.traits();
  if (!timeline.initial_level()) return "a start from anything but one initial_pressure";
  if (traits.loads_vary || traits.matrix_varies) return "a coefficient that depends on t";
  if (!std::ranges::all_of(problem.materials,
                           [](const auto& own) { return is_reducible(own.second); }) ||
      !std::ranges::all_of(problem.surfaces,
                           [](const auto& own) { return is_reducible(own.second.law); }))
    return "a velocity, a contact that varies, or a formula of u";
  for (const Schedule& well : timeline.schedules) {
    const bool has_only_drains =
        well.outlet.surfaces.empty() && std::ranges::all_of(well.outlet.lines, [&](int tag) {
          return problem.drains.contains(tag);
        });
    if (well.start > 0 && !has_only_drains)
      return "a well with a `start` that is a borehole, has no radius, or runs along a fracture";
  }
  return nullptr;
}

}  // namespace

bool steps_in_reduced_space(const Problem& problem, const Timeline& timeline) {
  const std::vector<Schedule>& wells = timeline.schedules;
  const char* need =
      problem.traits().has_blocks ? "dual_porosity"
      : std::ranges::any_of(wells, [](const Schedule& own) { return own.non_darcy > 0; })
          ? "non_darcy"
          : nullptr;
  const char* obstacle = obstacle_to_reducing(problem, timeline);
  if (need && obstacle)
    throw InputError(fmt::format(
        "{} cannot be solved in time together with {}; leave out one of the two", need, obstacle));
  return need || (!obstacle && (!wells.empty() || problem.traits().is_nonlinear) &&
                  wells.size() <= tuning::kMostInputs && timeline.longest_step == kInfinity);
}

Problem linear_surrogate(Problem problem) {
  for (auto& [region, law] : problem.materials) {
    law.storage = at_its_level(law.storage);
    if (law.blocks)
      law.storage = combined([](const Vec3&, double own, double more) { return own + more; },
                             law.storage, at_its_level(law.blocks->storage));
    law.blocks.reset();
    law.mobility = 1;
    law.content = 0;
  }
  for (auto& [tag, surface] : problem.surfaces) {
    surface.law.storage = surface.law.mobility = 1;
    surface.law.content = 0;
  }
  for (auto& [tag, drain] : problem.drains) drain.storage = 0;
  return problem;
}

std::array<double, 2> ages_of_surrogate(const Mesh& mesh, const Problem& problem,
                                        const Timeline& timeline) {
  double youngest = kInfinity, oldest = 0;
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    if (problem.inactive_regions.contains(mesh.regions[t])) continue;
    const Law& law = material_of(problem, mesh.regions[t]);
    const auto as_surrogate = [&](double age) {
      if (!law.blocks) return age;
      const Vec3 place = centroid(corners(mesh, mesh.tets[t]));
      const double own = law.storage(place), felt = law.storage_felt(place, age);
      return felt > 0 ? age * (own + law.blocks->storage(place)) / felt : age;
    };
    youngest = std::min(youngest, as_surrogate(timeline.earliest));
    oldest = std::max(oldest, as_surrogate(timeline.end()));
  }
  oldest = std::max(team_of(mesh).max(oldest), timeline.end());
  return {std::min(team_of(mesh).min(youngest), oldest), oldest};
}

void silence(double level, Problem& problem) {
  for (auto& [region, law] : problem.materials)
    law.source = law.exchange.is_zero() ? 0 : times(level, law.exchange);
  for (auto& [tag, surface] : problem.surfaces) {
    surface.law.source = 0;
    surface.law.ambient = surface.value = level;
  }
}

void give_data(const Problem& from, Problem& problem) {
  for (auto& [region, law] : problem.materials) law.source = from.materials.at(region).source;
  for (auto& [tag, surface] : problem.surfaces) {
    const Surface& own = from.surfaces.at(tag);
    surface.law.source = own.law.source;
    surface.law.ambient = own.law.ambient;
    surface.value = own.value;
  }
}

}  // namespace anisotet
