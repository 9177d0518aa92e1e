#pragma once

#include "transient/sizes.hpp"

namespace anisotet {

/// How large the solution will grow, from a rough run with linear elements and long steps. Without
/// it, the tail of a late pulse would be followed as closely as the pulse itself.
class Outlook {
 public:
  /// It is empty unless a coefficient has t.
  Outlook() = default;
  Outlook(const Mesh& mesh, Problem problem, const Timeline& timeline, SolverContext context);

  /// The most that the sizes are up to this time.
  Sizes peak_by(double time) const;

 private:
  void run_roughly(const Mesh& mesh, Problem& problem, const Timeline& timeline,
                   const Coefficient<double>& initial, SolverContext& context);

  std::map<double, Sizes> peaks_{{0, {}}};
};

}  // namespace anisotet
