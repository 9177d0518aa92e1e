#pragma once

#include "casefile/case.hpp"
#include "casefile/document.hpp"

namespace anisotet {

/// Checks the whole case, and makes its starting mesh. Throws InputError.
///
/// A `mesh` takes the place of the case's own. If it lacks the names that the case uses, it takes
/// its regions and tags from the same places in the case's own mesh.
Case load_case(const Document& document, std::optional<Mesh> mesh = {});

/// The case's rock and fractures alone, with no wells, sources or conditions. Its patches are the
/// sides of its bounding box, named xmin to zmax. Its diffusion is the permeability itself.
/// The patches of a grid that fills no box are its own sides, and "sealed" for all its other faces.
Case load_block(const Document& document, bool is_periodic = false);

}  // namespace anisotet
