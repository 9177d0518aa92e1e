#pragma once

#include "geometry/model_shape.hpp"
#include "reservoir/description.hpp"
#include "reservoir/production.hpp"

namespace anisotet {

/// A reservoir as a diffusion problem, whose solution is the pressure and whose outflows are rates
/// in the reservoir's units. The sides of its box are still sealed.
struct ReservoirModel {
  /// Its groups are the zones, the fractures, the wells, and the sides xmin to zmax.
  Mesh mesh;
  ModelShape shape;
  Problem problem;
  Completions completions;
  std::vector<std::string> warnings;
  bool follows_horizons = true;  ///< Closely enough for the tolerance.
};

/// Runs Gmsh. Throws InputError that names the part at fault.
ReservoirModel build_model(Reservoir reservoir);

}  // namespace anisotet
