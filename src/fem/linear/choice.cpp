#include "fem/linear/choice.hpp"

#include <algorithm>
#include <cmath>

namespace anisotet {
namespace {

/// The rate of convergence is measured over this many iterations.
constexpr int kRateWindow = 20;
/// hypre's costs in built-in iterations on two threads; docs/solver.md has the measurements.
constexpr double kHypreSolve = 110, kHypreIteration = 3;
/// The start of MPI costs as much as one built-in iteration on a matrix with this many entries.
constexpr double kMpiStart = 3e7;

}  // namespace

bool PreconditionerChoice::wants_hypre(int iteration, double shortfall) {
  if (iteration % kRateWindow != 0) return stage_ == Stage::hypre;
  if (iteration > 0) {
    const double gain = std::max(1e-9, std::log(earlier_shortfall_ / shortfall) / kRateWindow);
    // The error need not fall in every window, so a stall counts only once it has cost enough.
    const double remaining = std::min(std::log(shortfall) / gain, 8.0 * iteration);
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

}  // namespace anisotet
