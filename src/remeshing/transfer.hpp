#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/metric_field.hpp"

namespace anisotet {

/// A copy of as much of a mesh as is needed to interpolate on it.
Mesh background_of(const Mesh& mesh);

/// Values at the vertices of one mesh, interpolated linearly at those of another of the same
/// domain. Each vertex takes its value from its own region, and its own side of a crack.
std::vector<double> interpolate_values(const Mesh& from, std::span<const double> values,
                                       const Mesh& to);

/// Gives `to` the fields of `from`. Vertex fields are interpolated. A tetrahedron takes the values
/// of the one of its region that holds its centre, so no new value appears.
void transfer_fields(const Mesh& from, Mesh& to);

/// Keeps a metric in step with a change that splits edges and carries the vertex fields.
void carry_metric(Mesh& mesh, MetricField& metric, const std::function<void()>& change);

}  // namespace anisotet
