#pragma once

#include "reservoir/horizons/misfit.hpp"

namespace anisotet {

struct FollowedHorizons {
  HorizonSides sides;
  Misfit misfit;
  bool will_be_curved = false;  ///< Onto the sheets of the horizons, which leaves no misfit here.
};

/// Cuts the mesh of a reservoir's box along its horizons, takes away what is over the top or under
/// the base, and numbers its regions anew. The reservoir is in its own axes.
FollowedHorizons follow_horizons(const Reservoir& reservoir, Mesh& mesh);

}  // namespace anisotet
