#pragma once

#include <memory>

#include "casefile/scope.hpp"

namespace anisotet {

/// Tensors from the cell fields of a starting mesh, which stay as they are however the mesh is
/// adapted.
class CellTensors {
 public:
  /// The mesh must have its working numbers.
  CellTensors(const Mesh& mesh, const Scope& scope) : mesh_(mesh), scope_(scope) {}

  /// Reads { field = "PERM" } for one region. A field that is uniform there gives a constant.
  Coefficient<Sym3> read(const Entry& entry, int region);

 private:
  class Sampler;
  using Tensors = std::shared_ptr<std::vector<Sym3>>;

  const Mesh& mesh_;
  const Scope& scope_;
  std::shared_ptr<const Sampler> sampler_;
  Tensors tensors_;  ///< For each tetrahedron of the regions that were read.
};

}  // namespace anisotet
