#pragma once

#include "adapt/steady_stage.hpp"
#include "casefile/case.hpp"

/// The estimate knows only the mesh's facets. These allow for what they miss of a true surface.
namespace anisotet {

/// With a part of the tolerance set aside.
AdaptOptions leaving_room_for_shape(const Case& input, AdaptOptions options);

/// To the last round's estimate.
void add_shape_error(const Case& input, const Problem& problem, const std::vector<Goal>& goals,
                     Adapted& adapted);

}  // namespace anisotet
