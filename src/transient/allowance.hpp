#pragma once

#include "transient/step_judge.hpp"

namespace anisotet {

/// Shares a tolerance out among the mesh, the steps and the linear solves. An excess is an error
/// over what it may be.
class Allowance {
 public:
  /// The timeline must outlive it.
  Allowance(const Timeline& timeline, double tolerance)
      : timeline_(timeline), tolerance_(tolerance) {}

  double of_solves() const;
  Shares excess_in_space(const Step& step, const StepError& error) const;
  /// `in_space` is the error of the step before.
  double excess_in_time(const Step& step, const StepError& error, const Shares& in_space) const;

 private:
  double relaxation(double end, double power) const;
  /// Whether a front is on its way to an output time. What a mesh misses of its shape does not
  /// last, and no mesh could follow a probe while it passes.
  bool is_passing(const Step& step, const StepError& error) const;

  const Timeline& timeline_;
  double tolerance_;
};

}  // namespace anisotet
