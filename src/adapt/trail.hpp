#pragma once

#include <cstddef>
#include <vector>

#include "anisotet/mesh.hpp"
#include "model/control.hpp"

namespace anisotet {

/// The meshes and the steps that a run has ended with. A slightly different case that keeps to them
/// has results that differ smoothly.
struct Trail {
  struct Step {
    double end;
    std::size_t period;
    std::vector<WellSwitch> switches;
    double smoothing;
  };
  struct Leg {
    Mesh mesh;  ///< Neither curved nor cut.
    std::vector<Step> steps{};
  };
  std::vector<Leg>
      legs;  ///< Only one, with no steps, unless the run has taken steps on its meshes.
  int order = 1;
  double accuracy = 0;            ///< That which a run in time has asked of its steps or responses.
  std::vector<double> changes{};  ///< Of a run with steps, and then its end.
  std::vector<double> guess{};    ///< Of a steady run: u at the vertices.
};

}  // namespace anisotet
