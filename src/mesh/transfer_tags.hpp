#pragma once

#include "anisotet/mesh.hpp"

namespace anisotet {

/// Gives `to` the regions, tags and groups that `from` has in the same places. Throws InputError
/// if the two do not cover the same domain, or if `to` lacks one of the tagged surfaces.
void transfer_tags(const Mesh& from, Mesh& to);

}  // namespace anisotet
