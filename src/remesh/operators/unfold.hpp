#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// An element with two edges along one true line, or three from one vertex along a true surface,
/// is flat there once it is curved. This splits an edge across each. Returns how many it has.
std::size_t unfold_elements(Part& part);

}  // namespace anisotet::remeshing
