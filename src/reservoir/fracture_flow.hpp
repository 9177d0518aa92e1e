#pragma once

#include "reservoir/contents.hpp"

namespace anisotet {

/// For each fracture, whether it is less permeable than some rock that it passes through. Throws
/// InputError for one that the mesh lacks, and for a barrier in a form that cannot block.
std::vector<bool> find_barriers(const Reservoir& reservoir, const Mesh& mesh,
                                const Contents& contents);

/// That of rock, or of widened fractures in it. Such a fracture with a porosity holds that in its
/// aperture, or else throughout.
Law filling_law(const Reservoir& reservoir, const Filling& filling,
                const std::vector<bool>& barriers);

/// What a unit of its volume holds, with any blocks.
Coefficient<double> filling_pores(const Reservoir& reservoir, const Filling& filling);

/// The flow along and across a surface in which these fractures lie. A side of the box has half of
/// each.
Surface fracture_surface(const Reservoir& reservoir, const std::vector<int>& fractures,
                         const std::vector<bool>& barriers, bool is_in_side);

}  // namespace anisotet
