#pragma once

#include <optional>

#include "casefile/case.hpp"
#include "casefile/entry.hpp"
#include "casefile/scope.hpp"
#include "reservoir/description.hpp"

namespace anisotet {

/// One [[boundary]].
struct BoundaryRule {
  const Entry* entry = nullptr;
  std::optional<Coefficient<double>> where;
  std::optional<Patch> patch;
  Surface condition;
  std::string name{};       ///< Under which its rate is reported, if any.
  bool has_fields = false;  ///< Of the starting mesh, so that the condition must be read again.
};

std::vector<BoundaryRule> read_boundaries(const Entry& root, const Scope& scope);

/// Gives the case's faces their working numbers and conditions, and names its outlets. Surfaces
/// that the case has already, by the user's numbers, are no part of "all".
void apply_boundaries(const std::vector<BoundaryRule>& rules, const Scope& scope, Case& made);

}  // namespace anisotet
