#pragma once

#include "jobs/solve_document.hpp"

namespace anisotet {

/// What holds on the sides of a block.
enum class Sides { sealed, linear, periodic };

/// The effective permeability of a case's block, from the flow along each axis on a mesh adapted
/// to it. Sealed sides give a diagonal tensor. `on_load` is told once all files have been read.
/// Call it inside with_threads.
UpscaleSummary upscale(const Document& document, const std::vector<Sides>& kinds,
                       const Observer& observer, const std::function<void()>& on_load = {});

}  // namespace anisotet
