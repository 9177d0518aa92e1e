#include "discrete/pointwise/newton_iteration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/krylov_search.hpp"
#include "algebra/subspace.hpp"
#include "discrete/tuning.hpp"

namespace anisotet {

NewtonIteration::NewtonIteration(Equations& equations, const Shift& shift)
    : system_(equations.system),
      equations_(*equations.pointwise),
      context_(equations.context()),
      team_(system_.halo.team()),
      shift_(shift),
      storing_(system_.terms->storing_of(shift)) {}

std::optional<NewtonIteration::Iterate> NewtonIteration::evaluate(FineValues values,
                                                                  bool linearises) {
  Iterate made{std::move(values)};
  const auto [lowest, highest] = value_range(system_, made.values.u);
  const ValueRange& limits = system_.terms->limits;
  const ValueRange seen{limits.nearest_to(lowest), limits.nearest_to(highest)};
  try {
    made.surplus =
        equations_.surplus(made.values, shift_, {&storing_, nullptr, share, lagged_}, linearises);
  } catch (const LawFault& error) {
    // A law may fail at a wild guess that no solution comes near.
    const double reach =
        std::max(last_seen_.highest - last_seen_.lowest, std::abs(last_seen_.highest));
    const bool is_wild =
        !last_seen_.is_empty() &&
        ((seen.highest > last_seen_.highest + reach && std::isinf(limits.highest)) ||
         (seen.lowest < last_seen_.lowest - reach && std::isinf(limits.lowest)));
    if (!is_wild) fault = error.what();
    return {};
  }
  if (linearises) last_seen_ = seen;
  made.residual = residual_of(system_, system_.unknowns(), made.surplus.at_nodes);
  if (!offset.empty()) add_scaled(share - 1, offset, made.residual);
  return made;
}

std::vector<double> NewtonIteration::solve(std::vector<double> residual, double reduction) {
  if (system_.traits.is_nonlinear)
    notify(context_.progress, fmt::format("Newton step {}", ++context_.work.newton_steps), share);
  LinearSolver& solver = equations_.jacobian(shift_.rate);
  if (const auto& matrix = solver.equations().unsymmetric) weights_ = matrix->inverse_diagonal;
  std::vector<double> change(system_.size());
  if (const auto found = solver.solve(std::move(residual), {.reduction = reduction}))
    system_.constraints.to_nodes(*found, change);
  return change;
}

double NewtonIteration::size_of(const FineValues& values) const {
  if (shift_.rate > 0) {
    std::vector<double> change = values.u;
    add_scaled(-1, shift_.base, change);
    return largest_size(change, team_);
  }
  const auto [lowest, highest] = value_range(system_, values.u);
  return highest - lowest;
}

double NewtonIteration::norm_of(std::span<const double> residual) const {
  return weighted_norm(residual, weights_, team_);
}

NewtonIteration::LineStep NewtonIteration::search_line(const Iterate& from,
                                                       std::span<const double> change,
                                                       bool is_near) {
  const double before = norm_of(from.residual), length = largest_size(change, team_);
  const ValueRange& limits = system_.terms->limits;
  // No node need move further than from one bound to the other.
  const double widest = system_.traits.is_nonlinear && limits.lowest < limits.highest
                            ? limits.highest - limits.lowest
                            : kInfinity;
  // Without bounds, a law that is flat where u starts can make the first step far too long.
  const double least =
      tuning::kLeastLineShare *
      (std::isfinite(widest) ? 1 : std::clamp(size_of(from.values) / length, 1e-12, 1.0));
  for (double taken = 1; taken > least;) {
    FineValues values = from.values;
    for (std::size_t v = 0; v < change.size(); ++v)
      values.add(v, std::clamp(taken * change[v], -widest, widest));
    std::optional<Iterate> trial = evaluate(std::move(values), false);
    const double fall = trial ? norm_of(trial->residual) / before : kInfinity;
    // Near the solution the residual may be rounding.
    if (fall < 1 - 1e-4 * taken || (is_near && trial)) return {std::move(trial), taken, fall};
    // The least of the parabola through what is known of the residual's square.
    const double best = taken * taken / (fall * fall - 1 + 2 * taken);
    taken = best > taken / 10 ? std::min(best, taken / 2) : taken / 10;
  }
  return {};
}

NewtonIteration::LineStep NewtonIteration::descend_line(const Iterate& from,
                                                        std::span<const double> change) {
  const auto along = [&](const Iterate& at) {
    const auto of_node = [&](std::size_t v) {
      return system_.is_given(v) ? 0 : change[v] * at.residual[system_.unknowns().group[v]];
    };
    // Each unknown counts once.
    double tied = 0;
    for (const Constraints::Tie& tie : system_.constraints.ties()) tied += of_node(tie.node);
    return team_.sum(parallel_sum(change.size(), of_node) - tied);
  };
  const double first = along(from), before = norm_of(from.residual);
  LineStep best;
  double taken = 1, beyond = 1;
  for (int trials = 0; trials < tuning::kMostLineTrials && first > 0; ++trials) {
    FineValues values = from.values;
    for (std::size_t v = 0; v < change.size(); ++v) values.add(v, taken * change[v]);
    std::optional<Iterate> trial = evaluate(std::move(values), false);
    const double left = trial ? along(*trial) / first : -kInfinity,
                 fall = trial ? norm_of(trial->residual) / before : kInfinity;
    if (left > -0.5) best = {std::move(trial), taken, fall};
    if (left > -0.5 && (left < 0.5 || taken == 1)) break;
    if (!(left > -0.5)) beyond = taken;
    taken = best.iterate ? (best.share + beyond) / 2 : taken / 4;
  }
  return best;
}

std::optional<NewtonIteration::Iterate> NewtonIteration::lag(FineValues start,
                                                             Closeness closeness) {
  std::optional<Iterate> found = Iterate{std::move(start)};
  lags_ = true;
  for (int round = 0; round < tuning::kLaggedRounds && found; ++round) {
    lagged_.resize(found->values.u.size());
    for (std::size_t v = 0; v < lagged_.size(); ++v)
      lagged_[v] = std::lerp(lagged_[v], found->values.u[v], 1.0 / (round + 1));
    found = converge(std::move(found->values), closeness);
  }
  lags_ = false;
  lagged_.clear();
  return found;
}

std::optional<NewtonIteration::Iterate> NewtonIteration::converge(FineValues start,
                                                                  Closeness closeness) {
  std::optional<Iterate> now = evaluate(std::move(start), true);
  const bool is_linear = !system_.traits.is_nonlinear;
  double reduction = is_linear ? std::max(closeness.share / 3, tuning::kLeastForcing)
                               : tuning::kFirstForcing,
         last_length = kInfinity;
  bool is_fresh = true;
  for (int step = 0, slow = 0;
       now && (lags_ ? step < tuning::kMostConvexSteps
                     : step < tuning::kMostNewtonSteps && slow < tuning::kMostSlowSteps);
       ++step) {
    const std::vector<double> change = solve(now->residual, reduction);
    const double length = largest_size(change, team_), size = size_of(now->values);
    const double aim = std::max(closeness.share * size,
                                tuning::kNewtonRounding * largest_size(now->values.u, team_));
    if (length == 0) return now;
    if (!std::isfinite(length)) return {};
    const bool is_near = length <= std::max(aim, tuning::kNearShare * size);
    auto [next, taken, fall] =
        lags_ && !is_near ? descend_line(*now, change) : search_line(*now, change, is_near);
    if (!next && is_fresh) return {};
    if (next) now = std::move(next);
    // What a step leaves is about its length times the factor by which the iteration converges.
    const double factor = closeness.is_loose ? fall : std::max(fall, length / last_length);
    const bool shows_factor = factor < 0.5 && (closeness.is_loose || step > 0);
    if (taken == 1 && (length <= aim || (shows_factor && 2 * factor * length <= aim))) return now;
    if (is_near && is_fresh && length > last_length / 2 && fall > 0.5) {
      now->stalled_at = length / size;
      return now;
    }
    if (taken == 1) last_length = length;
    slow += fall > tuning::kSlowFall ? 1 : 0;
    is_fresh = is_linear || taken < 1 || fall > tuning::kFallWorthAChord;
    // The next step need be no better than the derivative is, nor than the aim asks.
    const double enough = std::max(aim / (4 * fall * length), is_linear  ? 0
                                                              : is_fresh ? fall * fall
                                                                         : fall);
    reduction = std::clamp(enough, tuning::kLeastForcing, tuning::kLoosestForcing);
    if (is_fresh && !is_linear) now = evaluate(std::move(now->values), true);
  }
  return {};
}

std::optional<NewtonIteration::Iterate> NewtonIteration::relax(FineValues start,
                                                               Closeness closeness,
                                                               int most_steps) {
  std::optional<Iterate> now = evaluate(std::move(start), true);
  double damping = tuning::kFirstDamping, failed_at = 0;
  for (int step = 0; now && step < most_steps; ++step) {
    equations_.damp(damping);
    const std::vector<double> change = solve(now->residual, tuning::kFirstForcing);
    equations_.damp(0);
    FineValues values = now->values;
    for (std::size_t v = 0; v < change.size(); ++v) values.add(v, change[v]);
    std::optional<Iterate> next = evaluate(std::move(values), false);

    // The steps are as long as the derivative foresees the residual.
    std::vector<double> image(change.size());
    equations_.multiply(shift_.rate, change, image);
    std::vector<double> surprise = system_.constraints.to_unknowns(image);
    add_scaled(-1, now->residual, surprise);
    if (next) add_scaled(1, next->residual, surprise);
    const double misfit = norm_of(surprise) / norm_of(now->residual);
    const double length = largest_size(change, team_) / size_of(now->values);
    if (!next || !(misfit < tuning::kMostMisfit)) {
      failed_at = damping;
      damping = std::max(3 * damping, tuning::kDampingOfNewton);
      continue;
    }
    if (damping < tuning::kDampingOfNewton && length < tuning::kContinuationShare) {
      if (auto found = converge(next->values, closeness)) return found;
    }
    damping = std::max(damping * std::clamp(std::sqrt(misfit / tuning::kUsualMisfit), 0.3, 2.0),
                       1.5 * failed_at);
    failed_at /= 2;
    now = evaluate(std::move(next->values), true);
  }
  return {};
}

}  // namespace anisotet
