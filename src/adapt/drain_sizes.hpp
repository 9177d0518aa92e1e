#pragma once

#include "mesh/metric_field.hpp"
#include "model/problem.hpp"
#include "remesh/remesher.hpp"
#include "space/mesh_function.hpp"

namespace anisotet {

/// On elements far wider than its tube, a well's error falls so slowly with the order that no
/// estimate sees how large it is. So meshes are made to resolve the tubes beforehand.

/// Refines a metric where it is too coarse for the tubes and discs.
void refine_at_drains(const Mesh& mesh, const Problem& problem, MetricField& metric);

/// The mesh itself if it resolves them, and otherwise one with its own sizes that does. A spread
/// one with wells comes from an earlier round, and is taken as it is.
Mesh resolve_drains(Mesh mesh, const Problem& problem, const SurfaceOptions& surfaces);

/// The same for a mesh of many cells, which no metric describes. It changes only near the drains.
Mesh resolve_drains_among_cells(Mesh mesh, const Problem& problem, const SurfaceOptions& surfaces);

/// The drop of u into tubes and discs, as a mean over all their flow, that lies in elements which
/// do not resolve them.
double unresolved_drop(const Problem& problem, const MeshFunction& u);

}  // namespace anisotet
