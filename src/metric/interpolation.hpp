#pragma once

#include <array>
#include <functional>

#include "core/sym3.hpp"

namespace anisotet {

/// How sizes vary between the vertices. The axes always turn as the logarithms' mean does, which
/// keeps a thin layer thin where it bends.
enum class SizeInterpolation {
  geometric,  ///< For metrics of our own making, whose sizes follow a power of some derivative.
  linear,     ///< For the sizes that a user gives.
};

/// The logarithms of the tensors at the corners of a tetrahedron.
using CornerLogarithms = std::array<Sym3, 4>;

Sym3 interpolate(const CornerLogarithms& logarithms, const std::array<double, 4>& weights,
                 SizeInterpolation kind);

/// The mean of sqrt det M over a tetrahedron, from its logarithm at the corners. The tensors'
/// logarithms are asked for only where the densities are far apart.
double mean_density(const std::array<double, 4>& log_densities,
                    const std::function<CornerLogarithms()>& logarithms, SizeInterpolation kind);

}  // namespace anisotet
