#include "fem/linear/conjugate_gradients.hpp"

#include <fmt/core.h>

#include <cmath>

#include "anisotet/error.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

/// The error exceeds the preconditioned residual by up to the condition number, which shows in
/// the square of the iterations that a solve takes.
double error_per_preconditioned_residual(int iterations) {
  return std::max(4.0, iterations * (iterations / 400.0));
}

struct Measures {
  double energy = 0;   ///< r . z
  double overlap = 0;  ///< z . A p
  double residual_sum = 0, largest_z = 0, largest_x = 0;

  void add(const Measures& other) {
    energy += other.energy;
    overlap += other.overlap;
    residual_sum += other.residual_sum;
    largest_z = std::max(largest_z, other.largest_z);
    largest_x = std::max(largest_x, other.largest_x);
  }
};

/// How many times too large the error still is.
double shortfall(const Measures& now, double first_energy, int iterations,
                 const Accuracy& accuracy) {
  if (now.largest_z == 0) return 0;
  const double error = std::max(accuracy.error, accuracy.relative_error * now.largest_x);
  const double absolute =
      std::max(error_per_preconditioned_residual(iterations) * now.largest_z / error,
               now.residual_sum / accuracy.residual_sum);
  return std::min(absolute, std::sqrt(std::abs(now.energy / first_energy)) / accuracy.reduction);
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

ConjugateGradients::ConjugateGradients(const Laplacian& matrix, SolverContext& context)
    : matrix_(matrix), context_(context) {
  if (context.preconditioner == Preconditioner::automatic && hypre_available()) {
    choice_.emplace(matrix.weights.size());
  }
  if (context.preconditioner != Preconditioner::hypre || matrix.size() == 0) return;
  hypre_ = make_boomeramg(matrix);
  if (hypre_) return;
  throw InputError(hypre_available()
                       ? "hypre cannot start here; choose the built-in preconditioner"
                       : "this build has no hypre; choose the built-in preconditioner, or install "
                         "libhypre-dev and build again");
}

void ConjugateGradients::precondition(std::span<const double> r, std::span<double> z) {
  if (hypre_) {
    context_.work.used_hypre = true;
    hypre_->apply(r, z);
    return;
  }
  if (!builtin_) builtin_.emplace(matrix_);
  builtin_->apply(r, z);
}

bool ConjugateGradients::reconsider_preconditioner(int iteration, double left) {
  if (!choice_ || choice_->wants_hypre(iteration, left) == (hypre_ != nullptr)) return false;
  builtin_.reset();
  hypre_ = hypre_ ? nullptr : make_boomeramg(matrix_);
  if (!hypre_) choice_.reset();
  return true;
}

std::optional<std::vector<double>> ConjugateGradients::solve(std::vector<double> b,
                                                             const Accuracy& accuracy) {
  const std::size_t n = b.size();
  std::vector<double>& r = b;
  std::vector<double> x(n), z(n), direction(n), image(n);
  double first_energy = 0, first_left = 0, curvature = kInfinity;
  for (int iteration = 0;; ++iteration) {
    precondition(r, z);
    const Measures now = parallel_reduce(
        n, Measures{},
        [&](Measures& sum, std::size_t i) {
          sum.add({r[i] * z[i], z[i] * image[i], std::abs(r[i]), std::abs(z[i]), std::abs(x[i])});
        },
        [](Measures& sum, const Measures& part) { sum.add(part); });
    if (!std::isfinite(now.energy)) fail_to_converge(iteration, kInfinity);
    if (iteration == 0) first_energy = now.energy;
    const double left = shortfall(now, first_energy, iteration, accuracy);
    if (left <= 1) return iteration == 0 ? std::nullopt : std::optional(std::move(x));
    if (iteration >= context_.max_iterations) fail_to_converge(iteration, left);
    first_left = std::max(first_left, left);
    notify(context_.progress, "solve", 1 - std::log(left) / std::log(first_left));

    const double keep = -now.overlap / curvature;
    const double slope = parallel_sum(n, [&](std::size_t i) {
      direction[i] = z[i] + keep * direction[i];
      return direction[i] * r[i];
    });
    curvature = multiply(matrix_, direction, image);
    const double step = slope / curvature;
    parallel_for(n, [&](std::size_t i) {
      x[i] += step * direction[i];
      r[i] -= step * image[i];
    });
    ++context_.work.iterations;
    if (reconsider_preconditioner(iteration, left)) curvature = kInfinity;  // Starts afresh.
  }
}

}  // namespace anisotet
