#include "algebra/choice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace anisotet {
namespace {

/// The rate of convergence is measured over this many iterations.
constexpr int kRateWindow = 20;
/// hypre's costs in built-in iterations on two threads; docs/solver.md has the measurements.
constexpr double kHypreSolve = 110, kHypreIteration = 3;
/// The start of MPI costs as much as one built-in iteration on a matrix with this many entries.
constexpr double kMpiStart = 3e7;
/// A factorisation is looked at this often, and only if this many iterations are still to come.
constexpr int kFactorWindow = 100;
constexpr double kFactorLook = 200;
/// For each entry of the matrix, an iteration takes as long as so many of its multiplications.
constexpr double kOperationsPerEntry = 40;
/// A factorisation that is made at once may cost so many iterations for each entry of a row, since
/// higher orders take more.
constexpr double kIterationsPerRowEntry = 2;

/// The error need not fall in every window, so a stall counts only once it has cost enough.
double iterations_left(int iteration, double shortfall, double gain) {
  return std::min(std::log(shortfall) / gain, 8.0 * iteration);
}

double gain_in_window(double earlier_shortfall, double shortfall, int window) {
  return std::max(1e-9, std::log(earlier_shortfall / shortfall) / window);
}

}  // namespace

bool PreconditionerChoice::wants_hypre(int iteration, double shortfall) {
  if (iteration % kRateWindow != 0) return stage_ == Stage::hypre;
  if (iteration > 0) {
    const double gain = gain_in_window(earlier_shortfall_, shortfall, kRateWindow);
    const double remaining = iterations_left(iteration, shortfall, gain);
    if (stage_ == Stage::builtin && remaining > kHypreSolve + kMpiStart / entries_) {
      stage_ = Stage::hypre;
      builtin_gain_ = gain;
    } else if (stage_ == Stage::hypre && gain < kHypreIteration * builtin_gain_) {
      stage_ = Stage::settled;
    }
  }
  earlier_shortfall_ = shortfall;
  return stage_ == Stage::hypre;
}

double FactorChoice::operations(int iteration, double shortfall) {
  if (iteration % kFactorWindow != 0) return 0;
  const double earlier = std::exchange(earlier_shortfall_, shortfall);
  if (iteration == 0) return 0;
  const double remaining =
      iterations_left(iteration, shortfall, gain_in_window(earlier, shortfall, kFactorWindow));
  return remaining > kFactorLook ? remaining * kOperationsPerEntry * entries_ : 0;
}

double FactorChoice::operations_at_once(std::size_t rows) const {
  if (rows == 0) return 0;
  return kIterationsPerRowEntry * entries_ / double(rows) * kOperationsPerEntry * entries_;
}

}  // namespace anisotet
