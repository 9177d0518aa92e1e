#include "estimate/goals.hpp"

#include "discrete/flux.hpp"
#include "discrete/outflows.hpp"
#include "space/element_map.hpp"
#include "space/locate.hpp"

namespace anisotet {
namespace {

/// A point this share of the domain's size outside it still counts as inside.
constexpr double kProbeSlack = 1e-7;

}  // namespace

ProbePlaces locate_probe(const Mesh& mesh, const Locator& locator,
                         const std::vector<Vec3>& points) {
  const double slack = kProbeSlack * norm(bounding_box(mesh).size()) +
                       (mesh.curving ? 2 * mesh.curving->widest_gap : 0);
  Team& team = team_of(mesh);
  const Bounds3 box = box_around(mesh.points);
  // Curved elements reach beyond their corners.
  const double reach = slack + (has_curved_elements(mesh) ? norm(box.size()) / 4 : 0);
  std::vector<Location> found(points.size());
  std::vector<int> readers(points.size(), team.size());
  Location at;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!(box.squared_distance(points[i]) <= reach * reach)) continue;
    found[i] = at = locate_in(mesh, locator, points[i], at.tet);
    if (at.distance <= slack) readers[i] = team.rank();
  }
  readers =
      team.merged(std::move(readers), [](std::vector<int>& first, const std::vector<int>& later) {
        for (std::size_t i = 0; i < first.size(); ++i) first[i] = std::min(first[i], later[i]);
      });
  ProbePlaces places(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (readers[i] < team.size()) places[i] = readers[i] == team.rank() ? found[i] : Location{};
  }
  return places;
}

std::vector<double> read_at(const Mesh& mesh, const std::vector<Location>& places,
                            const std::function<double(const Location&)>& read) {
  std::vector<double> values(places.size());
  std::ranges::transform(places, values.begin(),
                         [&](const Location& at) { return at.tet == kNone ? 0 : read(at); });
  return values.empty() ? values : team_of(mesh).sum(values);
}

GoalReader::GoalReader(const Mesh& mesh, const Problem& problem, const std::vector<Goal>& goals)
    : problem_(problem), goals_(goals), places_(goals.size()) {
  std::optional<Locator> locator;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind == Goal::Kind::inflow && !meter_) meter_.emplace(mesh, problem);
    if (goals[g].kind != Goal::Kind::probe) continue;
    if (!locator) locator.emplace(mesh);
    for (const auto& place : locate_probe(mesh, *locator, goals[g].points)) {
      if (place) places_[g].push_back(*place);
    }
  }
}

GoalReader::Values GoalReader::read(const System& system, const FineValues& values,
                                    std::span<const double> surplus) const {
  return read({system.mesh, system.space, values.u}, balance_of(system, values, surplus),
              well_values_of(system, values.u));
}

GoalReader::Values GoalReader::read(const MeshFunction& u, const Balance& balance,
                                    const std::map<int, double>& well_values) const {
  Values values(goals_.size());
  for (std::size_t g = 0; g < goals_.size(); ++g) {
    const Goal& goal = goals_[g];
    if (goal.kind == Goal::Kind::rate) values[g] = {goal.outlet.rate(balance)};
    if (goal.kind == Goal::Kind::well_value) values[g] = {well_values.at(goal.well)};
    if (goal.kind == Goal::Kind::inflow && meter_ && !leaves_out_inflow)
      values[g] = meter_->along(goal.path, goal.outlet, u, balance);
    if (goal.kind == Goal::Kind::crossflow) values[g] = {crossflow_of(values[g - 1])};
    if (goal.kind == Goal::Kind::total_flux) {
      const Vec3 flux = integrated_flux(problem_, u);
      values[g] = {flux.x, flux.y, flux.z};
    }
    if (goal.kind == Goal::Kind::probe)
      values[g] = read_at(u.mesh(), places_[g],
                          [&](const Location& at) { return u.value(at.tet, at.weights); });
  }
  return values;
}

GoalReader::Values less(GoalReader::Values values, const GoalReader::Values& others) {
  for (std::size_t g = 0; g < values.size(); ++g)
    std::ranges::transform(values[g], others[g], values[g].begin(), std::minus());
  return values;
}

}  // namespace anisotet
