#pragma once

#include <memory>

#include "geometry/true_surface.hpp"
#include "space/element_map.hpp"

namespace anisotet {

/// Curves a mesh's elements onto the true surface, to an order, and measures the gaps that are
/// left. Every curved element is proved valid: one that cannot be is curved less. All faces of the
/// boundary and between regions must be listed, and the mesh must not be cut at barriers yet.
std::shared_ptr<const Curving> curve_elements(const Mesh& mesh, const TrueSurface& surface,
                                              int order);

}  // namespace anisotet
