#pragma once

#include "adapt/options.hpp"
#include "transient/projector.hpp"
#include "transient/step.hpp"
#include "transient/step_log.hpp"

namespace anisotet {

/// With its range and its wells' values, but no verdict and no rates.
Solution solution_of(const System& system, std::span<const double> u);

/// What a ledger has summed up.
struct Account {
  Balance totals;
  double expected = 0;    ///< The content, by the flows.
  double first_size = 0;  ///< The integral of s times the size of u at the start.
  double widest_range = 0;
  Verdict worst;
};

/// Keeps the account of the content, and the verdict on the bounds, over all steps.
class Ledger {
 public:
  /// The arguments must outlive it.
  Ledger(const Timeline& timeline, const AdaptOptions& options)
      : timeline_(timeline), options_(options) {}

  /// Brings a step within the bounds, unless they are only to be reported, and gives its solution.
  Solution settle(const Equations& equations, Step& step) const;

  /// The record of the start, and of each step that stands. Both complete the solution's figures.
  StepRecord open(const Equations& equations, const Projection& start, double content,
                  Solution& solution);
  StepRecord book(const Equations& equations, const Step& step, double content, Solution& solution);

  /// As StepRecord::average, which `book` leaves out.
  std::optional<double> average_of(const Equations& equations, const Solution& solution) const;

  Account account;

 private:
  ValueBounds with_own_bounds(ValueBounds bounds) const;
  StepRecord record_of(const System& system, double content, Solution& solution);

  const Timeline& timeline_;
  const AdaptOptions& options_;
};

/// Gives a step's record its error, and adds that of each well's rate to that of its total.
void book_errors(const std::vector<Goal>& goals, const ErrorEstimate& estimate,
                 const StepRecord& before, StepRecord& record);

inline bool keeps_bounds(const AdaptOptions& options) {
  return options.bounds != BoundsMode::report;
}

/// See Step::carried. A content beyond the bounds would shift with them, if the storage depends on
/// u.
inline bool carries_plain_steps(const Problem& problem, const AdaptOptions& options) {
  const Traits traits = problem.traits();
  const bool shifts = traits.stores_by_u && (traits.loads_vary || traits.matrix_varies);
  return problem.has_front && !shifts && !options.lower && !options.upper;
}

}  // namespace anisotet
