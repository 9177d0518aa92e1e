#pragma once

#include <optional>

#include "casefile/borders.hpp"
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

/// The faces that a rule's `where` may select, if it does not follow their edges. Otherwise none.
std::vector<Triangle> faces_to_cut(const BoundaryRule& rule, const Case& made);

/// Gives the case's faces their working numbers and conditions, and names its outlets. Surfaces
/// that the case has already, by the user's numbers, are no part of "all". The mesh has been cut
/// along the `outlines`.
void apply_boundaries(const std::vector<BoundaryRule>& rules, const Scope& scope,
                      const Borders& outlines, Case& made);

/// A new working tag for some faces of one, which shares its condition and its outlets. Without
/// one, it is for faces that had no tag and no condition.
int add_part_of_tag(std::optional<int> tag, Case& made);

}  // namespace anisotet
