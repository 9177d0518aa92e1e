#pragma once

#include "casefile/case.hpp"
#include "casefile/entry.hpp"

namespace anisotet {

/// Brings what a reservoir's case gives outside its own tables into the terms of its problem:
/// values of the pressure become values of u, and flows become those of all its copies. The wells
/// are so already.
void pose_for_unknown(const Entry& root, Case& made);

}  // namespace anisotet
