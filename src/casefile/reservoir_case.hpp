#pragma once

#include <functional>

#include "casefile/case.hpp"
#include "casefile/document.hpp"
#include "casefile/scope.hpp"
#include "geometry/model_shape.hpp"
#include "reservoir/description.hpp"

/// The steps of loading a case that only a reservoir takes, in their order.
namespace anisotet {

/// Gives the case its mesh and its laws. `adjust` may change the reservoir before it is meshed.
ModelShape mesh_reservoir(const Document& document, const Scope& scope,
                          const std::function<void(Reservoir&)>& adjust, Case& made);

/// Gives the wells' outlets their working numbers, and lists them with the boundaries.
void renumber_completions(Completions& completions, Case& made);

/// A reservoir splits its wells and fractures into tags by what they meet. Outputs show each as
/// one, but for what it shares with another.
void join_split_groups(Case& made);

void give_schedules(Completions& completions, Case& made);
void fit_line_wells(Case& made);

}  // namespace anisotet
