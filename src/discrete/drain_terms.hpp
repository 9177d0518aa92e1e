#pragma once

#include "discrete/surface_terms.hpp"
#include "wells/drain_points.hpp"

namespace anisotet {

/// The couplings of the drains' nodes. As for a Robin condition, order 1 leaves out those between
/// the mesh's own nodes, which are positive. Links have no triangle.
void for_each_drain_link(const System& system, const LinkVisitor& visit);
/// Those of one element.
std::vector<Link> links_of_drain(const System& system, const DrainedElement& drained);

/// Calls visit(point, u - u_well) for each of the element's drain_points. u must have
/// the drains' values after its own coefficients.
void for_each_inflow(const Problem& problem, const MeshFunction& u, const DrainedElement& drained,
                     const std::function<void(const DrainPoint&, double)>& visit);

}  // namespace anisotet
