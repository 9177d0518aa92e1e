#pragma once

#include <optional>
#include <span>
#include <string>

#include "anisotet/mesh.hpp"
#include "model/problem.hpp"
#include "model/value_range.hpp"

namespace anisotet {

/// A warning if a law calls a table beyond its rows at some vertex. `u` is given at those, and the
/// laws see only what lies within the limits.
std::optional<std::string> warning_of_tables(const Mesh& mesh, const Problem& problem,
                                             std::span<const double> u, const ValueRange& limits);

}  // namespace anisotet
