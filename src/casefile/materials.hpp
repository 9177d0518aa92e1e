#pragma once

#include <optional>

#include "casefile/case.hpp"
#include "casefile/entry.hpp"
#include "casefile/scope.hpp"

namespace anisotet {

/// One [[material]].
struct MaterialRule {
  const Entry* entry = nullptr;
  std::optional<Coefficient<double>> where;
  std::optional<bool> cut;
};

std::vector<MaterialRule> read_materials(const Entry& root, const Scope& scope);

/// Gives the case's regions their working numbers and their materials. Those that the case has
/// already, by the user's numbers, hold where no rule gives a diffusion. An element is
/// judged at its centre, unless it has one of the `sites`. The scope's fields are then those of the
/// case's mesh.
void apply_materials(const std::vector<MaterialRule>& rules, const Entry& root, const Scope& scope,
                     const std::vector<Vec3>& sites, Case& made);

}  // namespace anisotet
