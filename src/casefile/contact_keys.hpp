#pragma once

#include "casefile/case.hpp"
#include "casefile/scope.hpp"

namespace anisotet {

/// Tells the faults of the [[contact]] tables that need no mesh.
void check_contacts(const Entry& root, const Scope& scope);

/// Makes barriers of the faces that they select. The case must have its working numbers.
void apply_contacts(const Entry& root, const Scope& scope, Case& made);

}  // namespace anisotet
