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

}  // namespace

AdaptOptions leaving_room_for_shape(const Case& input, AdaptOptions options) {
  if (input.true_surface && options.tolerance) *options.tolerance *= 1 - kShapeShareOfTolerance;
  return options;
}

void add_shape_error(const Case& input, const std::vector<Goal>& goals, Adapted& adapted) {
  std::optional<ErrorEstimate>& estimate = adapted.rounds.back().estimate;
  if (!estimate) return;
  // That of horizons is in the errors already.
  if (input.problem.error_of_shape > 0) estimate->geometry = input.problem.error_of_shape;
  if (!input.true_surface) return;
  const ShapeError shape = measure_shape(input, adapted.mesh);
  estimate->add_share(shape.share);
  estimate->geometry = shape.share;
  if (std::ranges::count(goals, Goal::Kind::probe, &Goal::kind) == 0) return;
  const Locator locator(adapted.mesh);
  for (std::size_t g = 0; g < goals.size(); ++g) {
    GoalError& error = estimate->goals[g];
    if (goals[g].kind != Goal::Kind::probe || error.errors.empty() || error.scale == 0) continue;
    const std::vector<double> ripples = ripples_at(goals[g], adapted.solution.on(adapted.mesh),
                                                   locator, *input.true_surface, shape.widest_gap);
    const double before = error.share();
    for (std::size_t i = 0; i < ripples.size(); ++i) error.errors[i] += ripples[i];
    if (error.share() <= estimate->worst) continue;
    estimate->worst = error.share();
    estimate->worst_goal = Index(g);
    estimate->geometry = shape.share + error.share() - before;
  }
}

}  // namespace anisotet
