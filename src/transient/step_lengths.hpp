#pragma once

#include "model/timeline.hpp"

namespace anisotet {

/// Chooses the lengths of the steps after one change. They double and halve, so that the matrix of
/// one whole step serves the halves of a later one.
class StepLengths {
 public:
  StepLengths(const Timeline& timeline, double start);

  /// The end of the next step, on the way to a time that must be met.
  double next_end(double time, double target) const;
  /// `excess` is a step's error over what it may have. False if no shorter one can be taken.
  bool shorten(double length, double excess);
  void follow(double end, double length, double excess);

  /// The length that the next step aims at, for a run that is resumed.
  double wanted() const { return wanted_; }
  void want(double length) { wanted_ = length; }

 private:
  double start_, wanted_, shortest_, longest_;
  bool is_dense_;  ///< A well's history is plotted against the logarithm of time.
};

}  // namespace anisotet
