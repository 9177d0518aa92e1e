#pragma once

#include "reservoir/horizons/height_points.hpp"

namespace anisotet {

/// Reads the nodes of a ZMAP+ or an Irap classic grid, with their values as they are written.
/// Returns false if the text is neither.
bool read_map_format(std::string_view text, HeightPoints& given);

}  // namespace anisotet
