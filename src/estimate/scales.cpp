#include "estimate/scales.hpp"

namespace anisotet {
namespace {

/// A result below this share of the largest of its kind is near zero, and is judged against that.
constexpr double kNearZero = 0.01;
/// The solver balances the flow to this share.
constexpr double kRateRounding = 1e-8;

double own_or_largest(double own, double largest) {
  return own < kNearZero * largest ? largest : own;
}

double largest_size(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

double rate_scale(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                  const Balance& balance) {
  double largest = 0;
  bool any_clear = false;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    if (goals[g].kind != Goal::Kind::rate) continue;
    const double size = largest_size(estimate.goals[g].values);
    largest = std::max(largest, size);
    any_clear |= size > 2 * estimate.goals[g].largest() + kRateRounding * balance.throughflow;
  }
  // Sinks may take what sources give, and what enters through a boundary may leave through it too.
  // The flow node by node shows the latter, but locking inflates it, so it comes last.
  const bool cancels = !any_clear && balance.gross_source == 0;
  return own_or_largest(largest, cancels ? balance.throughflow : balance.gross_source);
}

void judge_shares(const std::vector<Goal>& goals, const Problem& problem, const Solution& solution,
                  ErrorEstimate& estimate) {
  const double largest_rate = rate_scale(goals, estimate, solution.balance);
  const double largest_value = std::max(-solution.u_min, solution.u_max);

  estimate.judged_by_norm = true;
  for (std::size_t g = 0; g < goals.size(); ++g) {
    GoalError& error = estimate.goals[g];
    error.scale = largest_size(estimate.goals[g].values);
    if (goals[g].kind == Goal::Kind::rate) {
      error.scale = own_or_largest(error.scale, largest_rate);
    } else if (goals[g].kind != Goal::Kind::total_flux) {
      // One percent of 300 K says nothing of a solution between 300 and 301.
      error.scale =
          std::min(own_or_largest(error.scale, largest_value), solution.u_max - solution.u_min);
    }
    if (!estimate.goals[g].values.empty() && depends_on_mesh(goals[g], problem))
      estimate.judged_by_norm = false;
    if (!std::isfinite(error.share()) || error.share() <= estimate.worst) continue;
    estimate.worst = error.share();
    estimate.worst_goal = static_cast<Index>(g);
  }
  // Symmetry can make every rate right while all else is wrong, so the energy itself counts too.
  const double energy = estimate.energy * (estimate.judged_by_norm ? 1 : estimate.energy);
  if (estimate.jump || energy <= estimate.worst) return;
  estimate.worst = energy;
  estimate.worst_goal = kNone;
}

}  // namespace anisotet
