#pragma once

#include "discrete/solve.hpp"
#include "model/control.hpp"

namespace anisotet {

/// Finds the controls under which the wells of a steady state keep their limits, and have their
/// values beyond a skin that grows with the rate.
class SteadyWells {
 public:
  /// The wells must outlive it. `accuracy` is relative to the drop in such a skin.
  SteadyWells(const std::vector<Schedule>& wells, double accuracy);

  /// With the values on the rock's side of those skins.
  std::vector<Control> controls() const;
  /// Takes the solution for those. Returns whether they have changed, and gives them to the
  /// problem. Throws Error if they never settle.
  bool adjust(const Solution& solution, Problem& problem);

 private:
  struct Skin {
    double drop = 0;
    double conductance = 0;                       ///< How fast the rate falls as the drop rises.
    std::optional<std::array<double, 2>> last{};  ///< A drop, and its rate.
  };

  bool adjust_skin(std::size_t well, double rate, double reach);

  const std::vector<Schedule>& wells_;
  double accuracy_;
  std::vector<WellSwitch> switches_;
  std::vector<Skin> skins_;
  int tries_ = 0;
};

}  // namespace anisotet
