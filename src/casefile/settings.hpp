#pragma once

#include "adapt/options.hpp"
#include "casefile/case.hpp"
#include "casefile/entry.hpp"
#include "casefile/scope.hpp"
#include "casefile/words.hpp"

namespace anisotet {

/// All of [adapt] and [solver] but the frozen tags, which need the mesh.
AdaptOptions read_adapt(const Entry& root, const Scope& scope);

/// That is the default where a tolerance is to be met on a body whose true surface is known.
bool wants_smooth_surfaces(const Entry& root, const AdaptOptions& options, bool knows_true_surface);
std::vector<Probe> read_probes(const Entry& root, const Scope& scope);
std::vector<Plane> read_sections(const Entry& root, const Scope& scope);

}  // namespace anisotet
