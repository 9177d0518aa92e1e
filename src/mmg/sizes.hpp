#pragma once

#include "mmg/settings.hpp"

namespace anisotet::mmg {

/// The metric that Mmg would start from: the given one, if it has values, or that of the settings,
/// with the sizes of required edges. Sets the limits to those of the settings or Mmg's defaults.
std::vector<Sym3> choose_sizes(const Mesh& mesh, const Field& given, const Settings& settings,
                               SizeLimits& limits);

}  // namespace anisotet::mmg
