#pragma once

#include "mesh/locator.hpp"

namespace anisotet {

/// As Locator::locate, on a mesh whose elements may be curved.
Location locate_in(const Mesh& mesh, const Locator& locator, const Vec3& p, Index hint = kNone,
                   std::optional<int> region = {});

}  // namespace anisotet
