#pragma once

#include "reservoir/contents.hpp"

namespace anisotet {

/// For each fracture, whether it is less permeable than some rock that it passes through. Throws
/// InputError for one that the mesh lacks, and for a barrier in a form that cannot block.
std::vector<bool> find_barriers(const Reservoir& reservoir, const Mesh& mesh,
                                const Contents& contents);

/// The diffusion of rock, or of widened fractures in it.
Coefficient<Sym3> filling_diffusion(const Reservoir& reservoir, const Filling& filling,
                                    const std::vector<bool>& barriers);

/// Its storage. A widened fracture with a porosity holds that in its aperture, or else throughout.
Coefficient<double> filling_storage(const Reservoir& reservoir, const Filling& filling);

/// The flow along and across a surface in which these fractures lie.
Surface fracture_surface(const Reservoir& reservoir, const std::vector<int>& fractures,
                         const std::vector<bool>& barriers);

}  // namespace anisotet
