#pragma once

#include "remesh/store/part.hpp"

namespace anisotet::remeshing {

/// Swaps the edges and faces at an open vertex while that pays.
void reconnect_around(Part& part, Index v);

/// A bold effort also makes swaps that pay only after smoothing, which must follow. A rash one
/// makes so many that they pay only after several such turns.
enum class Effort { quick, thorough, bold, rash };
/// The same for the poor elements at all vertices that have this work pending.
void reconnect_elements(Part& part, Effort effort);

}  // namespace anisotet::remeshing
