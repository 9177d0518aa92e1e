#pragma once

#include <optional>

#include "casefile/case.hpp"
#include "casefile/scope.hpp"

namespace anisotet {

/// One [[material]].
struct MaterialRule {
  const Entry* entry = nullptr;
  std::optional<Coefficient<double>> where;
  std::optional<Coefficient<Sym3>> diffusion;  ///< Unless it is left out or comes from a field.
  Coefficient<double> source;
  std::optional<bool> cut;
};

std::vector<MaterialRule> read_materials(const Entry& root, const Scope& scope);

/// Gives the case's regions their working numbers and their materials. Those that the case has
/// already, by the user's numbers, hold where no rule gives a diffusion.
void apply_materials(const std::vector<MaterialRule>& rules, const Entry& root, const Scope& scope,
                     Case& made);

}  // namespace anisotet
