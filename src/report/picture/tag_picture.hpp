#pragma once

#include "mesh/survey.hpp"
#include "report/picture/raster.hpp"

namespace anisotet {

/// A mesh from two opposite sides, with each tag in its colour and with its label. Tags that show
/// in neither view get further ones, without the tags that hide them.
Raster draw_tags(const Mesh& mesh, const Survey& survey);

}  // namespace anisotet
