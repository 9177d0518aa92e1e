#pragma once

#include <optional>
#include <vector>

#include "core/halo.hpp"
#include "geometry/sheet.hpp"
#include "space/space.hpp"

namespace anisotet {

/// A mesh with quadratic elements, by the lifts of its nodes as a Hierarchy takes them.
struct QuadraticShape {
  Space space;
  Halo halo;
  std::vector<Vec3> lifts;
  /// For each node: nothing if it is held, else the normal of the plane that it must stay in, or
  /// zero.
  std::vector<std::optional<Vec3>> freedom;
  /// For each node, the surface or line that it has been bent after, or null.
  std::vector<const Locus*> guides{};
};

/// A thin element on a curved wall would turn inside out if only its face on the wall were bent.
/// This bends the free edges near such elements, until their Jacobians are about even.
void even_out_jacobians(const Mesh& mesh, QuadraticShape& shape);

}  // namespace anisotet
