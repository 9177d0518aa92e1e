#pragma once

#include "adapt/mesh_control.hpp"

namespace anisotet {

/// Li and Huang's loop, for each stage of a run: solve, make a metric, remesh, and solve again, up
/// to a count or a tolerance.
void take_stages(Stage& stage, MeshControl& control);

}  // namespace anisotet
