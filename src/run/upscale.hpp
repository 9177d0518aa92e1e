#pragma once

#include "run/solve_case.hpp"

namespace anisotet {

/// What holds on the four sides of a block that the mean flow runs along.
enum class Sides { sealed, linear };

/// The effective permeability of a case's block, from the flow along each axis on a mesh adapted
/// to it. Sealed sides give a diagonal tensor. Call it inside with_threads.
UpscaleSummary upscale(const Document& document, const std::vector<Sides>& kinds,
                       const Listeners& listeners);

}  // namespace anisotet
