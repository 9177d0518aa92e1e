#include "algebra/solver.hpp"

#include <fmt/core.h>

#include <cmath>

#include "algebra/krylov_search.hpp"
#include "anisotet/error.hpp"

namespace anisotet {
namespace {

/// A larger spread matrix is never brought to one rank to be factorised.
constexpr std::size_t kMostGatheredEntries = 10'000'000;

/// However few entries each rank has, the messages of an iteration cost about as much as so many.
constexpr std::size_t kEntriesOfMessages = 300'000;

/// The built-in cycle solves its coarse levels on one rank, and they grow with the team.
constexpr std::size_t kMostRanksOfBuiltin = 8;

/// A solve to this share or more may end after one step with factors, if that step's length is
/// right to the second share of it.
constexpr double kLeastLooseShare = 1e-7, kStepMargin = 1e-4;
/// Conjugate residuals keep so many directions.
constexpr std::size_t kKeptDirections = 40;
/// For each entry of the matrix, one of their iterations takes as long as so many multiplications
/// of a factorisation.
constexpr double kOperationsOfResiduals = 150;
/// Factors are made anew after at least so many iterations with old ones. Whether to make the first
/// is asked this often.
constexpr int kLeastWear = 8, kIterationsPerLook = 40;
/// A solve above order 1 that takes more iterations gets the help of strong blocks.
constexpr int kIterationsBeforeBlocks = 250;

/// Energies are squares. So smaller loads than this are scaled up, by a power of two.
constexpr double kLeastUnscaledLoad = 1e-60;

/// The error exceeds the preconditioned residual by up to the condition number, which shows in
/// the square of the iterations that a solve takes.
double error_per_preconditioned_residual(int iterations) {
  return std::max(4.0, iterations * (iterations / 400.0));
}

/// How many times too large the error still is.
double shortfall(const ConjugateGradients::Measures& now, double first_energy, int iterations,
                 const StoppingRule& rule) {
  if (now.largest_z == 0) return 0;
  const double error = std::max(rule.error, rule.relative_error * now.largest_x);
  const double absolute =
      std::max(error_per_preconditioned_residual(iterations) * now.largest_z / error,
               now.residual_sum / rule.residual_sum);
  return std::min(absolute, std::sqrt(std::abs(now.energy / first_energy)) / rule.reduction);
}

[[noreturn]] void fail_to_converge(int iterations, double left) {
  throw Error(fmt::format(
      "the linear solver did not converge: after {} iterations {}; look for nearly flat elements "
      "or extreme coefficients",
      iterations,
      std::isfinite(left) ? fmt::format("its error is {:.3g} times what is allowed", left)
                          : "its numbers have overflowed or vanished"));
}

}  // namespace

LinearSolver::LinearSolver(const LinearSystem& equations, SolverContext& context,
                           const LinearSolver* like)
    : equations_(equations), context_(context) {
  if (like && like->factors_) factors_.emplace(like->factors_->plan(), !equations.unsymmetric);
  const Laplacian& matrix = equations.matrix;
  if (context.preconditioner == Preconditioner::automatic) {
    const std::size_t entries = entry_count(matrix), ranks = matrix.halo.team().size();
    if (ranks == 1 || entries <= kMostGatheredEntries)
      factor_choice_.emplace(std::max(entries / ranks, std::min(entries, kEntriesOfMessages)));
    if (factor_choice_ && equations.may_factorise &&
        factorise_within(context.reuse * factor_choice_->operations_at_once(row_count(matrix))))
      return;
    // What slows higher orders lies above the linear level, where hypre would not help.
    if (may_choose_hypre() && !equations.from_linear && ranks <= kMostRanksOfBuiltin)
      hypre_choice_.emplace(entries);
    if (may_choose_hypre() && ranks > kMostRanksOfBuiltin && row_count(linear_matrix()) > 0)
      hypre_ = make_boomeramg(linear_matrix());
  }
  if (context.preconditioner != Preconditioner::hypre || row_count(linear_matrix()) == 0) return;
  hypre_ = make_boomeramg(linear_matrix());
  if (hypre_) return;
  throw InputError(
      hypre_available()
          ? fmt::format("hypre cannot start here, since {}; choose the built-in preconditioner",
                        hypre_failure() ? hypre_failure() : "the matrix is spread")
          : "this build has no hypre; choose the built-in preconditioner, or install "
            "libhypre-dev and build again");
}

const Laplacian& LinearSolver::linear_matrix() {
  const auto& from_linear = equations_.from_linear;
  if (!from_linear) return equations_.matrix;
  return linear_ ? *linear_ : linear_.emplace(from_linear->coarse_matrix(equations_.matrix));
}

void LinearSolver::cycle(std::span<const double> r, std::span<double> z) {
  if (hypre_) {
    context_.work.used_hypre = true;
    hypre_->apply(r, z);
    return;
  }
  if (!builtin_) builtin_.emplace(linear_matrix());
  builtin_->apply(r, z);
}

void LinearSolver::precondition(std::span<const double> r, std::span<double> z) {
  if (factorised_) {
    context_.work.used_factors = true;
    const auto solve = [&](auto b, auto x) { factors_->solve(b, x, is_transposed); };
    gathered_ ? gathered_->solve(r, z, solve) : solve(r, z);
  } else if (const auto& from_linear = equations_.from_linear) {
    const auto cycle_within = [&, &linear = *from_linear](auto& smoother) {
      smoothed_.resize(r.size());
      residual_.resize(r.size());
      linear_b_.resize(linear.coarse_count());
      linear_x_.resize(linear.coarse_count());
      smoother.forward(r, smoothed_, residual_);
      linear.to_coarse(residual_, linear_b_);
      cycle(linear_b_, linear_x_);
      linear.add_to_fine(linear_x_, smoothed_);
      smoother.backward(r, smoothed_, z);
    };
    if (equations_.make_product && !product_)
      chebyshev_.emplace(equations_.matrix, product_ = equations_.make_product());
    chebyshev_ ? cycle_within(*chebyshev_)
               : cycle_within(smoother_ ? *smoother_ : smoother_.emplace(equations_.matrix));
    if (blocks_) blocks_->add_solutions(r, z);
  } else {
    cycle(r, z);
  }
}

bool LinearSolver::reconsider_hypre(int iteration, double left) {
  if (!hypre_choice_ || hypre_choice_->wants_hypre(iteration, left) == (hypre_ != nullptr)) {
    return false;
  }
  builtin_.reset();
  hypre_ = hypre_ ? nullptr : make_boomeramg(linear_matrix());
  if (!hypre_) hypre_choice_.reset();
  return true;
}

std::optional<double> LinearSolver::factor_operations() const {
  if (!factorised_) return {};
  return equations_.matrix.halo.team().max(factors_ ? factors_->operations() : 0.0);
}

bool LinearSolver::factorise_within(double affordable) {
  if (affordable == 0 || factorised_) return false;
  const Laplacian& matrix = equations_.matrix;
  Team& team = matrix.halo.team();
  if (!gathered_ && !team.is_alone()) gathered_.emplace(matrix);
  if (!factors_ && team.leads())
    factors_.emplace(
        std::make_shared<Elimination>(gathered_ ? plan_elimination(gathered_->whole().graph, {})
                                                : plan_elimination(matrix.graph, equations_.turns)),
        !equations_.unsymmetric);
  if (team.any(factors_ && factors_->operations() > affordable)) return false;
  factor_choice_.reset();
  hypre_choice_.reset();
  factorise_again();
  return factorised_ = true;
}

void LinearSolver::factorise_again() {
  std::optional<Laplacian> own;
  if (equations_.unsymmetric) own = equations_.unsymmetric->assemble();
  if (own && gathered_) gathered_.emplace(*own);
  if (factors_)
    factors_->factorise(gathered_ ? gathered_->whole() : own ? *own : equations_.matrix);
  is_outdated_ = false;
  wear_ = 0;
}

std::optional<std::vector<double>> LinearSolver::solve_unsymmetric(const Unsymmetric& matrix,
                                                                   std::vector<double> b,
                                                                   const StoppingRule& rule) {
  KrylovSearch search(std::move(b), matrix.inverse_diagonal, KrylovSearch::Aim::least_residual,
                      kKeptDirections, equations_.matrix.halo.team());
  const double first = search.residual_norm();
  if (!(first > 0)) return {};
  const double cost = kOperationsOfResiduals * double(entry_count(equations_.matrix));
  double left = 1 / rule.reduction;
  for (int iteration = 0;
       left > 1 && iteration < std::min(context_.max_iterations, rule.most_iterations);
       ++iteration) {
    if (is_outdated_ && iteration > 0) ++wear_;
    if (factorised_ && wear_ > kLeastWear && wear_ * cost > factor_operations()) factorise_again();
    if (factor_choice_ && (iteration + 1) % kIterationsPerLook == 0)
      factorise_within(3 * iteration * cost);
    ++context_.work.iterations;
    const double gain = search.step([&](auto r, auto z) { precondition(r, z); },
                                    [&](auto x, auto y) { matrix.multiply(x, y, is_transposed); });
    left = search.residual_norm() / first / rule.reduction;
    if (gain == 0) break;
  }
  return std::move(search.x);
}

std::optional<std::vector<double>> LinearSolver::solve(std::vector<double> b, StoppingRule rule) {
  if (const auto& matrix = equations_.unsymmetric)
    return solve_unsymmetric(*matrix, std::move(b), rule);
  ConjugateGradients search(std::move(b), equations_.matrix.halo.team());
  const auto inverse = [&](auto r, auto z) { precondition(r, z); };
  const double size = search.precondition(inverse).residual_sum;
  if (size < std::numeric_limits<double>::min()) return {};
  if (!(size < kLeastUnscaledLoad)) return iterate(std::move(search), rule);
  const int exponent = std::ilogb(size);
  search.scale(-exponent);
  search.precondition(inverse);
  rule.error = std::ldexp(rule.error, -exponent);
  rule.residual_sum = std::ldexp(rule.residual_sum, -exponent);
  auto x = iterate(std::move(search), rule);
  if (x) std::ranges::for_each(*x, [&](double& value) { value = std::ldexp(value, exponent); });
  return x;
}

std::optional<std::vector<double>> LinearSolver::iterate(ConjugateGradients search,
                                                         const StoppingRule& rule) {
  double first_energy = 0, first_left = 0;
  for (int iteration = 0, since_factors = 0;; ++iteration, ++since_factors) {
    if (iteration > 0) search.precondition([&](auto r, auto z) { precondition(r, z); });
    const ConjugateGradients::Measures& now = search.measures();
    if (!std::isfinite(now.energy)) fail_to_converge(iteration, kInfinity);
    if (iteration == 0) first_energy = now.energy;
    const double left = shortfall(now, first_energy, since_factors, rule);
    const bool exhausted = iteration >= context_.max_iterations;
    if (left <= 1 || (exhausted && !rule.must_converge))
      return iteration == 0 ? std::nullopt : std::optional(std::move(search).solution());
    if (exhausted) fail_to_converge(iteration, left);
    first_left = std::max(first_left, left);
    notify(context_.progress, "solve", 1 - std::log(left) / std::log(first_left));

    const double gain = search.step([&](auto x, auto y) {
      return product_ && !factorised_ ? product_(x, y) : multiply(equations_.matrix, x, y);
    });
    ++context_.work.iterations;
    // Exact factors give a step of just one. How far it is from that shows how good they are.
    if (factorised_ && iteration == 0 &&
        std::abs(gain / first_energy - 1) <
            kStepMargin * std::max(rule.relative_error, rule.reduction) &&
        std::max(rule.relative_error, rule.reduction) >= kLeastLooseShare)
      return std::move(search).solution();
    if (reconsider_hypre(iteration, left)) search.restart();
    if (iteration == kIterationsBeforeBlocks && !blocks_ && !factorised_ &&
        equations_.from_linear && !equations_.matrix.halo.is_spread()) {
      blocks_.emplace(equations_.matrix);
      search.restart();
    }
    if (factor_choice_ && factorise_within(factor_choice_->operations(iteration, left))) {
      search.restart();
      since_factors = 0;
    }
  }
}

}  // namespace anisotet
