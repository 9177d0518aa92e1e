#pragma once

#include "anisotet/remesh.hpp"
#include "geometry/true_surface.hpp"
#include "remeshing/misses.hpp"

namespace anisotet {

/// What to remesh to: the first of the metric, the size and the field that is given, or else the
/// count or the mesh's own sizes.
struct RemeshRequest {
  std::optional<std::vector<Sym3>> metric{};
  std::optional<double> size{};
  std::optional<std::string> field{};

  /// The tet_neighbours() of a mesh that has been cleaned already, which spares it the checks.
  std::vector<Tet> neighbours{};
  bool needs_uniformity = true;  ///< Whether Li and Huang's measures of the result are wanted.

  /// As in SurfaceOptions and RemeshGoal.
  std::vector<std::array<int, 2>> smooth_between{};
  double fineness = 1;
  bool centre_on_smooth = false;
  std::shared_ptr<const TrueSurface> true_surface{};
  double turn = kMostTurn;  ///< The angle by which edges on it may turn.
  bool will_be_curved = false;
  PromisedGap promised_gap{};  ///< If it is not the tolerance of the options.
};

/// What the public calls share.
RemeshResult remesh_as_requested(Mesh mesh, RemeshRequest request, RemeshOptions options);

}  // namespace anisotet
