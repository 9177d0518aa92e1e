#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Adds and removes vertices until the mean edge length is one, neighbourhood by neighbourhood,
/// and besides changes their number by the share `growth`. Returns the number of changes.
std::size_t even_out_density(Part& part, double growth);

/// Only changes the number of vertices by that share, alike everywhere.
std::size_t scale_density(Part& part, double growth);

}  // namespace anisotet::remeshing
