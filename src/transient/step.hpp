#pragma once

#include "transient/stepper.hpp"

namespace anisotet {

/// One step, which is taken in two halves. Taking it as a whole as well shows its error.
struct Step {
  double start = 0, end = 0;
  Advance halves, whole;
  std::vector<double> u{};     ///< That of the halves, within the bounds.
  double gain_by_storage = 0;  ///< What a change of s itself has added to the content.

  double length() const { return end - start; }
};

}  // namespace anisotet
