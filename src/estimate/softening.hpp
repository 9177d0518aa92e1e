#pragma once

#include <optional>

#include "model/problem.hpp"

namespace anisotet {

/// The problem with its strong diffusion cut down so far that elements of this order do not lock on
/// it. Locking conducts too much and this too little, so the truth lies between their solutions.
/// Nothing if no element is that anisotropic.
std::optional<Problem> softened(const Mesh& mesh, const Problem& problem, int order);

}  // namespace anisotet
