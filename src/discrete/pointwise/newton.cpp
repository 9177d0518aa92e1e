#include "discrete/pointwise/newton.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/subspace.hpp"
#include "discrete/pointwise/newton_iteration.hpp"
#include "discrete/tuning.hpp"

namespace anisotet {
namespace {

using Iterate = NewtonIteration::Iterate;

/// Tries one way after another to a steady state of nonlinear laws.
class SteadySearch {
 public:
  SteadySearch(Equations& equations, Closeness closeness)
      : system_(equations.system),
        equations_(*equations.pointwise),
        context_(equations.context()),
        newton_(equations, {}),
        closeness_(closeness),
        level_(system_.terms->limits.nearest_to(system_.problem.level)),
        reached_(FineValues::of(std::vector(system_.size(), level_))) {}

  Iterate run(const FineValues* guess) {
    const bool is_bounded = equations_.bounds().lower && equations_.bounds().upper;
    // A second solve on a mesh takes the laws as the first has left them.
    const bool is_tried = !system_.traits.jumps_in_u || context_.smoothing > 0;
    std::optional<Iterate> found;
    if (guess) equations_.smooth_laws(guess->u);
    if (guess && is_tried) found = newton_.converge(*guess, closeness_);
    if (found) return std::move(*found);
    const FineValues start = guess ? *guess : predicted(0, 1);
    if (!guess && is_tried) found = newton_.converge(start, closeness_);
    if (!found && is_tried && !is_bounded) found = by_continuation();
    const std::optional<std::string> fault_on_the_way = newton_.fault;
    if (!found && is_tried) found = newton_.relax(start, closeness_, tuning::kMostRelaxations);
    if (!found && !newton_.fault && (is_bounded || !is_tried)) found = by_smoothing(start);
    if (!found && (is_bounded || !is_tried)) found = by_continuation();
    if (found) return std::move(*found);
    // Where there is no solution, relaxation runs away until some law fails.
    if (const auto& fault = is_bounded || !is_tried ? newton_.fault : fault_on_the_way)
      throw LawFault(*fault);
    const auto [lowest, highest] = value_range(system_, reached_.u);
    throw NoSolution(
        fmt::format("Newton's method has found no steady solution. Continuation from u = {:g} got "
                    "to {:.3g}% of the sources and "
                    "boundary values, where u is between {:.6g} and {:.6g}; {}",
                    level_, 100 * done_, lowest, highest,
                    is_bounded ? "the laws are too steep for this mesh, so start from a finer one"
                               : "there may be none beyond, as in a thermal runaway, which a "
                                 "[time] table would follow"));
  }

 private:
  /// From the constant, with a rising share of what drives u away from it.
  std::optional<Iterate> by_continuation() {
    for (double stride = 0.25;
         stride > tuning::kLeastStride * std::max(done_, tuning::kLeastStride);) {
      const double target = std::min(1.0, done_ + stride);
      std::optional<Iterate> found =
          newton_.converge(predicted(done_, target),
                           target == 1 ? closeness_ : Closeness{tuning::kContinuationShare, true});
      if (found && target == 1) return found;
      stride = (target - done_) * (found ? 1.5 : done_ == 0 ? 0.25 : 0.5);
      if (!found) continue;
      reached_ = std::move(found->values);
      done_ = target;
      newton_.fault.reset();
    }
    newton_.share = 1;
    return {};
  }

  /// Along the tangent, which takes in the change of the given values without a jump beside them.
  FineValues predicted(double from, double to) {
    FineValues values = reached_;
    newton_.share = from;
    if (from == 0) newton_.offset.clear();
    const std::optional<Iterate> before = newton_.evaluate(values, true);
    if (before && from == 0) newton_.offset = before->residual;
    newton_.share = to;
    std::vector<double> jump(system_.size()), image(jump.size());
    for (const auto& [node, value] : system_.constraints.given)
      jump[node] = std::lerp(level_, value, to) - values.u[node];
    if (std::optional<Iterate> now = newton_.evaluate(values, false);
        now && before && largest_size(jump, system_.halo.team()) > 0) {
      equations_.multiply(0, jump, image);
      add_scaled(-1, system_.constraints.to_unknowns(image), now->residual);
      const std::vector<double> change =
          newton_.solve(std::move(now->residual), tuning::kContinuationShare);
      for (std::size_t v = 0; v < change.size(); ++v)
        values.u[v] = system_.terms->limits.nearest_to(values.u[v] + change[v]);
    }
    for (const auto& [node, value] : system_.constraints.given)
      values.set(node, std::lerp(level_, value, to));
    return values;
  }

  /// With the laws smoothed widely, and then ever less, for as long as a solution is found.
  std::optional<Iterate> by_smoothing(const FineValues& start) {
    std::optional<Iterate> best;
    double kept = 0;
    const double least = context_.least_smoothing, last = system_.traits.jumps_in_u ? least : 0;
    for (double share = tuning::kMostSmoothing; !best || kept > last;
         share = share > least ? std::max(share / tuning::kSmoothingStep, least) : 0) {
      const FineValues& from = best ? best->values : start;
      context_.smoothing = share;
      equations_.smooth_laws(from.u);
      std::optional<Iterate> found = newton_.converge(from, closeness_);
      if (!found)
        found = newton_.relax(from, closeness_,
                              best ? tuning::kMostRelaxationsOfWidth : tuning::kMostRelaxations);
      if (!found) break;
      best = std::move(found);
      kept = share;
    }
    if (std::exchange(context_.smoothing, kept) == kept) return best;
    equations_.smooth_laws(best ? best->values.u : start.u);
    return best ? newton_.converge(best->values, closeness_) : best;
  }

  const System& system_;
  PointEquations& equations_;
  SolverContext& context_;
  NewtonIteration newton_;
  Closeness closeness_;
  double level_;
  FineValues reached_;  ///< By continuation, at the share `done_`.
  double done_ = 0;
};

/// For a step, or for linear laws.
Iterate solve_from(const FineValues& values, Equations& equations, const Shift& shift,
                   Closeness closeness) {
  const bool is_nonlinear = equations.system.traits.is_nonlinear;
  equations.pointwise->smooth_laws(values.u);
  NewtonIteration newton(equations, shift);
  std::optional<Iterate> found = newton.converge(values, closeness);
  if (!found && is_nonlinear) found = newton.lag(values, closeness);
  if (found) return std::move(*found);
  if (newton.fault) throw LawFault(*newton.fault);
  throw NoSolution(is_nonlinear ? "Newton's method did not converge"
                                : "the linear solver did not converge; give a value or a Robin "
                                  "condition wherever the velocity enters");
}

}  // namespace

Corrected solve_by_newton(Equations& equations, const Shift& shift, Closeness closeness,
                          FineValues& values, bool has_guess) {
  Iterate found = shift.rate == 0 && equations.system.traits.is_nonlinear
                      ? SteadySearch(equations, closeness).run(has_guess ? &values : nullptr)
                      : solve_from(values, equations, shift, closeness);
  values = std::move(found.values);
  equations.context().work.smoothing = equations.context().smoothing;
  return {std::move(found.surplus.at_nodes), found.stalled_at, found.surplus.stored};
}

std::optional<std::string> smoothing_warning(const SolverWork& work, double least) {
  if (work.smoothing <= least) return {};
  return fmt::format(
      "a law changes too sharply with u for this mesh, so it was smoothed over {:.2g}% of the "
      "range of u, which the "
      "stated errors include; a finer mesh, as a smaller tolerance gives, needs less",
      100 * work.smoothing);
}

}  // namespace anisotet
