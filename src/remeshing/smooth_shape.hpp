#pragma once

#include "geometry/model_shape.hpp"

namespace anisotet {

/// The shape of the smooth fit through a mesh's vertices. It has no sheets if that is too rough.
ModelShape smooth_shape(Mesh mesh, double sharp_angle);

}  // namespace anisotet
