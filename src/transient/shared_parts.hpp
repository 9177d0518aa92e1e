#pragma once

#include "mesh/locator.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// The connected parts of a domain, on two meshes of it.
struct SharedParts {
  /// The earlier mesh is the locator's.
  SharedParts(const MeshFunction& earlier, const Locator& locator, const Mesh& mesh,
              const Space& space);

  std::vector<Index> holders;  ///< For each new tetrahedron, the earlier one that has its centre.
  std::vector<Index> of_earlier, of_new;  ///< For each node of the spaces.
  std::size_t count = 0;
};

}  // namespace anisotet
