#pragma once

#include "adapt/options.hpp"
#include "casefile/case.hpp"
#include "casefile/entry.hpp"
#include "casefile/scope.hpp"
#include "casefile/words.hpp"

namespace anisotet {

/// All of [adapt] and [solver] but the frozen tags, which need the mesh.
AdaptOptions read_adapt(const Entry& root, const Scope& scope);

/// What the case makes of curved surfaces.
struct SurfaceChoice {
  bool is_smooth = false;  ///< The facets of a mesh stand for a smooth fit.
  /// New vertices and curved elements lie on any true surface that is known.
  bool follows = false;
};
SurfaceChoice read_surface_choice(const Entry& root, const AdaptOptions& options);

std::vector<Probe> read_probes(const Entry& root, const Scope& scope);
std::vector<Plane> read_sections(const Entry& root, const Scope& scope);

}  // namespace anisotet
