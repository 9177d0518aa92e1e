#include "model/goal.hpp"

#include "mesh/elements.hpp"

namespace anisotet {

void pose_well_goals(const std::vector<Schedule>& wells, const std::vector<Control>& controls,
                     std::vector<Goal>& goals) {
  for (Goal& goal : goals) {
    if (goal.group != kWellGroup) continue;
    const bool has_rate = !controls[goal.well].value;
    goal.kind = has_rate ? Goal::Kind::well_value : Goal::Kind::rate;
    goal.outlet = has_rate ? Outlet{} : wells[goal.well].outlet;
  }
}

bool depends_on_mesh(const Goal& goal, const Problem& problem) {
  if (goal.kind != Goal::Kind::rate || problem.traits().has_velocity) return true;
  // The conditions that share one known total: those of a well, or all that fix the level.
  std::map<int, std::set<bool>> sides;
  const auto note = [&](const std::map<int, Surface>& conditions, const std::set<int>& own) {
    for (const auto& [tag, surface] : conditions) {
      if (surface.has_given_flow()) continue;
      sides[surface.kind == Surface::Kind::total_rate ? surface.well : kNone].insert(
          own.contains(tag));
    }
  };

  if (problem.is_in_time || problem.traits_of_regions().may_fix_level) sides[kNone].insert(false);
  note(problem.surfaces, goal.outlet.surfaces);
  note(problem.lines, goal.outlet.lines);
  return std::ranges::any_of(sides, [](const auto& shared) { return shared.second.size() == 2; });
}

}  // namespace anisotet
