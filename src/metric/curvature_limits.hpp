#pragma once

#include "core/rows.hpp"
#include "metric/limits.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet {

/// Refines a metric for the sake of curved surfaces, on them and less and less away from them.
class CurvatureLimits {
 public:
  /// `metric` is that on the sided mesh, at any scale.
  CurvatureLimits(const SidedMesh& sides, const Sizing& sizing, std::span<const Sym3> metric);

  /// Returns whether anything is curved.
  bool apply(std::vector<Sym3>& metric) const;

 private:
  const Mesh& mesh_;
  bool is_curved_;
  std::vector<CurvatureDemand> demands_;
  Rows neighbours_;  ///< None if the gradation does the spreading.
};

}  // namespace anisotet
