#pragma once

#include <span>
#include <string>

#include "mesh/metric_field.hpp"
#include "model/hidden.hpp"

namespace anisotet {

/// No estimate sees what no point of quadrature does. So meshes are made to show each narrow peak
/// of a formula before they are solved on.

/// Refines a metric towards the peaks' own sizes, by no more than one remeshing can follow.
void refine_at_peaks(const Mesh& mesh, std::span<const HiddenPeak> peaks, MetricField& metric);

/// It names the one that matters most. Empty if no rank has any.
std::string hidden_peak_warning(const Mesh& mesh, std::span<const HiddenPeak> peaks);

}  // namespace anisotet
