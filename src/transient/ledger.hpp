#pragma once

#include "transient/course.hpp"
#include "transient/projector.hpp"
#include "transient/step.hpp"

namespace anisotet {

/// Keeps the account of the content, and the verdict on the bounds, over all steps.
class Ledger {
 public:
  /// The arguments must outlive it.
  Ledger(const Timeline& timeline, const AdaptOptions& options)
      : timeline_(timeline), options_(options) {}

  /// Brings a step within the bounds, unless they are only to be reported, and gives its solution.
  Solution settle(const StepEquations& equations, Step& step) const;

  /// The record of the start, and of each step that stands. Both complete the solution's figures.
  StepRecord open(const StepEquations& equations, const Handover& start, double content,
                  Solution& solution);
  StepRecord book(const StepEquations& equations, const Step& step, double last_change,
                  Solution& solution);

 private:
  ValueBounds with_own_bounds(ValueBounds bounds) const;
  StepRecord record_of(const Mesh& mesh, double content, Solution& solution);

  const Timeline& timeline_;
  const AdaptOptions& options_;
  Balance totals_;
  double expected_ = 0, first_size_ = 0, widest_range_ = 0;
  Verdict worst_;
};

inline bool keeps_bounds(const AdaptOptions& options) {
  return options.bounds != BoundsMode::report;
}

}  // namespace anisotet
