#pragma once

#include "transient/projector.hpp"
#include "transient/shared_parts.hpp"

namespace anisotet {

/// The function on an earlier mesh that a new one is to take over.
struct Earlier {
  MeshFunction u;
  std::optional<MeshFunction> error;
  std::span<const double> held;  ///< What each of its nodes holds for a unit of u.
};

/// The projection of the initial values, in the norm of s. With `keep_range` it has no new
/// extremum. `richer` is the space of the next order, if the error is wanted.
Handover project_initial(const StepEquations& onto, const Coefficient<double>& initial,
                         const System* richer, bool keep_range);

/// The same for an earlier solution, whose mesh is the locator's. Each part keeps its content.
Handover project_earlier(const StepEquations& onto, const Earlier& earlier, const Locator& locator,
                         const SharedParts& parts, const System* richer, bool keep_range);

/// The factors by which each part of a new mesh has the capacity that it had on the earlier.
/// Otherwise a constant could not keep its content. Empty if all are one but for rounding.
std::vector<double> capacity_factors(const StepEquations& onto, const Earlier& earlier,
                                     const SharedParts& parts);

}  // namespace anisotet
