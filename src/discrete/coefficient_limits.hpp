#pragma once

#include "discrete/system.hpp"
#include "discrete/verdict.hpp"

namespace anisotet {

/// Limits on the unknowns that keep a solution within its bounds. A vertex has the bounds
/// themselves. They would suffice for an edge's coefficient too (Kirby and Shapero, 2024), but a
/// steep quadratic keeps its bounds with coefficients far beyond them, and holding those back costs
/// mass. So an edge gets a limit only once one of its elements leaves the bounds.
class CoefficientLimits {
 public:
  /// An element may be outside by `slack`. The system must outlive the limits.
  CoefficientLimits(const System& system, const ValueBounds& bounds, double slack);

  struct Finding {
    double excess = 0;          ///< The largest, or zero if no element is outside.
    bool blames_given = false;  ///< No limit on the unknowns could bring some element within.
  };
  /// Tightens the limits of the elements that are outside: a little more than they need, and more
  /// with each call, until they are the bounds.
  Finding tighten(std::span<const double> u);

  std::vector<double> lower, upper;  ///< For each unknown.

 private:
  void tighten_element(const LocalNodes& nodes, LocalValues inside, double bound, double sign,
                       Finding& finding);

  const System& system_;
  ValueBounds bounds_;
  double slack_;
  int calls_ = 0;
};

}  // namespace anisotet
