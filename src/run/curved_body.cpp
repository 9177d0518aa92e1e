#include "run/curved_body.hpp"

#include "casefile/shape_error.hpp"

namespace anisotet {
namespace {

/// A ripple in a wall dies away by a factor e over its wavelength over 2 pi. This is slower.
constexpr double kRippleDecay = 3;

/// What the gaps of the nearest facets do to a probe, at each of its points in the domain.
std::vector<double> ripples_at(const Goal& probe, const MeshFunction& u, const Locator& locator,
                               const TrueSurface& surface, double gap) {
  const ProbePlaces places = locate_probe(u.mesh(), locator, probe.points, probe.slack);
  std::vector<Location> inside;
  std::vector<double> moves;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!places[i]) continue;
    inside.push_back(places[i].value_or(Location{}));
    const TrueSurface::Place wall = surface.nearest_curved(probe.points[i]);
    const double depth = norm(wall.point - probe.points[i]) / wall.edge_length;
    moves.push_back(gap * std::exp(-kRippleDecay * depth));
  }
  const std::vector<double> slopes = read_at(
      u.mesh(), inside, [&](const Location& at) { return norm(u.gradient(at.tet, at.weights)); });
  for (std::size_t i = 0; i < moves.size(); ++i) moves[i] *= slopes[i];
  return moves;
}

/// One where the outlet's value is midway in the range of u, and zero at its ends.
double midway_share(const Outlet& outlet, const Problem& problem, const Solution& solution) {
  double most = 0;
  const auto look_at = [&](const std::set<int>& tags, const std::map<int, Surface>& conditions) {
    for (const auto& [tag, condition] : conditions) {
      if (!tags.contains(tag) || !condition.fixes_level()) continue;
      const double place =
          condition.level().is_constant()
              ? (condition.level().constant - solution.u_min) / (solution.u_max - solution.u_min)
              : 0.5;
      most = std::max(most, 4 * place * (1 - place));
    }
  };
  look_at(outlet.surfaces, problem.surfaces);
  look_at(outlet.lines, problem.lines);
  return most;
}

/// Adds to one goal's errors, and counts that as the shape's if it makes this goal the worst.
void add_to_goal(std::size_t goal, const std::vector<double>& more, double share,
                 ErrorEstimate& estimate) {
  GoalError& error = estimate.goals[goal];
  const double before = error.share();
  for (std::size_t i = 0; i < more.size(); ++i) error.errors[i] += more[i];
  if (!std::isfinite(error.share()) || error.share() <= estimate.worst) return;
  estimate.worst = error.share();
  estimate.worst_goal = Index(goal);
  estimate.geometry = share + error.share() - before;
}

/// An outlet between the highest and the lowest value takes from one and gives to the other. Its
/// rate errs by a share of both those flows, however little is left of them.
void allow_for_net_rates(const Problem& problem, const std::vector<Goal>& goals,
                         const Solution& solution, double share, ErrorEstimate& estimate) {
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind != Goal::Kind::rate) continue;
    const double rest = solution.balance.throughflow - std::abs(estimate.goals[g].values[0]);
    const double gross = midway_share(goals[g].outlet, problem, solution) * std::max(rest, 0.0);
    add_to_goal(g, {share * gross}, share, estimate);
  }
}

}  // namespace

AdaptOptions leaving_room_for_shape(const Case& input, AdaptOptions options) {
  if (input.true_surface && options.tolerance) *options.tolerance *= 1 - kShapeShareOfTolerance;
  return options;
}

void add_shape_error(const Case& input, const Problem& problem, const std::vector<Goal>& goals,
                     Adapted& adapted) {
  std::optional<ErrorEstimate>& estimate = adapted.rounds.back().estimate;
  if (!estimate || (!input.true_surface && problem.error_of_shape == 0)) return;
  // The share of horizons is in the errors already.
  const ShapeError shape =
      input.true_surface ? measure_shape(input, adapted.mesh) : ShapeError{problem.error_of_shape};
  if (input.true_surface) estimate->add_share(shape.share);
  estimate->geometry = shape.share;
  adapted.widest_gap = shape.widest_gap;
  allow_for_net_rates(problem, goals, adapted.solution, shape.share, *estimate);
  if (!input.true_surface || std::ranges::count(goals, Goal::Kind::probe, &Goal::kind) == 0) return;
  const Locator locator(adapted.mesh);
  const MeshFunction u = adapted.solution.on(adapted.mesh);
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind != Goal::Kind::probe) continue;
    add_to_goal(g, ripples_at(goals[g], u, locator, *input.true_surface, shape.widest_gap),
                shape.share, *estimate);
  }
}

}  // namespace anisotet
