#pragma once

#include <optional>

#include "model/problem.hpp"

namespace anisotet {

/// A place between a and b where a coefficient jumps by more than `least`, if bisection finds one.
std::optional<Vec3> jump_between(const Coefficient<double>& value, Vec3 a, Vec3 b, double least);

/// The same for a tensor, of which some direction's diffusion must change by more than this share.
std::optional<Vec3> jump_between(const Coefficient<Sym3>& tensor, Vec3 a, Vec3 b, double least);

}  // namespace anisotet
