// An active set chosen from both the values and their multipliers, and a Newton step on the rest
// (Hintermueller, Ito and Kunisch, 2002). That alone may cycle unless A is an M-matrix. Here each
// step must lower the energy, and projected Gauss-Seidel sweeps come between the steps. Those
// converge on their own for any positive definite A, and so the whole does.
#include "algebra/box_minimum.hpp"

#include <fmt/core.h>

#include <cmath>

#include "anisotet/error.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

constexpr int kMostSteps = 2000, kSweeps = 6, kMostHalvings = 50;
/// The active set will change again, so a step need not be exact.
constexpr double kStepReduction = 0.03;

class BoxSearch {
 public:
  BoxSearch(const LinearSystem& equations, std::span<const double> lower,
            std::span<const double> upper, std::vector<double> start)
      : equations_(equations),
        matrix_(equations.matrix),
        lower_(lower),
        upper_(upper),
        diagonal_(diagonal_of(matrix_)),
        x_(std::move(start)),
        gradient_(matrix_.size()) {
    for (std::size_t i = 0; i < x_.size(); ++i) x_[i] = project(i, x_[i]);
    if (matrix_.halo.is_spread()) find_border();
  }

  void sweep() {
    const auto relax = [&](std::size_t i) {
      if (!caution_.empty() && caution_[i] > 0) return;
      x_[i] = project(i, x_[i] - matrix_.row_times(i, x_) / diagonal_[i]);
    };
    for (std::size_t i = 0; i < x_.size(); ++i) relax(i);
    for (std::size_t i = x_.size(); i-- > 0;) relax(i);
    if (!matrix_.halo.is_spread()) return;
    find_gradient();
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (caution_[i] > 0) x_[i] = project(i, x_[i] - gradient_[i] / caution_[i]);
    }
  }

  /// Nothing if no row that is free to move would move by more than `error`.
  std::optional<std::vector<double>> newton_step(double error, SolverContext& context) {
    find_gradient();
    Grouping inactive{std::vector<Index>(x_.size(), kNone)};
    std::vector<double> descent;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (x_[i] == lower_[i] && gradient_[i] >= 0) continue;
      if (x_[i] == upper_[i] && gradient_[i] <= 0) continue;
      inactive.group[i] = static_cast<Index>(inactive.count++);
      descent.push_back(matrix_.halo.owns(i) ? -gradient_[i] : 0);
    }
    inactive.halo = matrix_.halo.of_groups(inactive.group, inactive.count);
    LinearSystem part{(equations_.from_linear ? select_rows : contract)(matrix_, inactive), {}};
    if (equations_.from_linear) part.from_linear = equations_.from_linear->part(inactive);
    const auto moves =
        LinearSolver(part, context)
            .solve(std::move(descent), {.error = error, .reduction = kStepReduction});
    if (!moves) return std::nullopt;
    std::vector<double> step(x_.size());
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (inactive.group[i] != kNone) step[i] = (*moves)[inactive.group[i]];
    }
    return step;
  }

  /// Goes as far along the step, bent into the box, as lowers the energy.
  void advance(std::span<const double> step) {
    std::vector<double> next(x_.size()), move(x_.size()), image(x_.size());
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      const double slope = parallel_sum(x_.size(), [&](std::size_t i) {
        next[i] = project(i, x_[i] + length * step[i]);
        move[i] = next[i] - x_[i];
        return matrix_.halo.owns(i) ? move[i] * gradient_[i] : 0;
      });
      if (matrix_.halo.team().sum(slope) + 0.5 * multiply(matrix_, move, image) < 0) {
        x_.swap(next);
        return;
      }
    }
  }

  double energy() { return multiply(matrix_, x_, gradient_); }

  std::vector<double> result() && { return std::move(x_); }

 private:
  void find_gradient() {
    multiply(matrix_, x_, gradient_);
    matrix_.halo.refresh(gradient_);
  }

  void find_border() {
    const Halo& halo = matrix_.halo;
    std::vector<std::uint8_t> is_border(x_.size());
    caution_.resize(x_.size());
    for (const Index i : halo.lent()) is_border[i] = 1;
    for (std::size_t i = 0; i < x_.size(); ++i)
      matrix_.for_row(i, [&](Index, double w) { caution_[i] += std::abs(w); });
    halo.add_up(caution_);
    for (std::size_t i = 0; i < x_.size(); ++i)
      caution_[i] = is_border[i] || !halo.owns(i) ? diagonal_[i] + caution_[i] / 2 : 0;
  }

  double project(std::size_t i, double value) const {
    return std::clamp(value, lower_[i], upper_[i]);
  }

  const LinearSystem& equations_;
  const Laplacian& matrix_;
  std::span<const double> lower_, upper_;
  std::vector<double> diagonal_, x_, gradient_;
  /// The rows that several ranks have move all at once, and so must take this for their diagonal
  /// to be sure to lower the energy. Zero for the others.
  std::vector<double> caution_;
};

}  // namespace

std::vector<double> minimise_in_box(const LinearSystem& equations, std::span<const double> lower,
                                    std::span<const double> upper, std::vector<double> start,
                                    double error, double least_gain, SolverContext& context) {
  BoxSearch search(equations, lower, upper, std::move(start));
  double energy = kInfinity;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    for (int k = 0; k < kSweeps; ++k) {
      search.sweep();
      if (least_gain == 0) continue;
      const double before = std::exchange(energy, search.energy());
      // Sweeps alone may gain slowly for long, so they must gain far less than a Newton step.
      const double least = steps > 0 && k == 0 ? least_gain : least_gain / kSweeps;
      if ((steps == 0 || k == 0) && energy >= (1 - least) * before)
        return std::move(search).result();
    }
    const auto step = search.newton_step(error, context);
    if (!step) return std::move(search).result();
    search.advance(*step);
  }
  throw Error(fmt::format(
      "the bound-constrained solve did not converge in {} steps; look for nearly flat elements or "
      "extreme coefficients",
      kMostSteps));
}

}  // namespace anisotet
