#pragma once

#include "jobs/solve_document.hpp"

namespace anisotet {

/// What holds on the four sides of a block that the mean flow runs along.
enum class Sides { sealed, linear };

/// The effective permeability of a case's block, from the flow along each axis on a mesh adapted
/// to it. Sealed sides give a diagonal tensor. `on_load` is told once all files have been read.
/// Call it inside with_threads.
UpscaleSummary upscale(const Document& document, const std::vector<Sides>& kinds,
                       const Observer& observer, const std::function<void()>& on_load = {});

}  // namespace anisotet
