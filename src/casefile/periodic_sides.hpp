#pragma once

#include "casefile/case.hpp"
#include "casefile/entry.hpp"

namespace anisotet {

/// Gives the faces that are joined to their opposites tags of their own, with no condition and no
/// rate. The boundary rules have been applied.
void open_periodic_sides(const Entry& root, Case& made);

}  // namespace anisotet
