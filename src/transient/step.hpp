#pragma once

#include "transient/stepper.hpp"

namespace anisotet {

/// One step, which is taken in two halves. Taking it as a whole as well shows its error.
struct Step {
  double start = 0, end = 0;
  Advance halves, whole;
  std::vector<double> u{};  ///< That of the halves, within the bounds.
  /// What the next step starts from. That is u, except at a front: correcting that again and again
  /// would smear it, whereas the ripples of a plain solution cancel as it moves on.
  std::vector<double> carried{};
  double gain_by_storage = 0;  ///< What a change of s itself has added to the content.

  double length() const { return end - start; }
};

}  // namespace anisotet
