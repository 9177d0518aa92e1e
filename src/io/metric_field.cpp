#include "io/metric_field.hpp"

#include <algorithm>
#include <cstdint>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/sym3.hpp"

namespace anisotet {
namespace {

/// To the digits of single precision.
bool is_symmetric(const double* t) {
  const auto agree = [&](int i, int j) {
    return std::abs(t[3 * i + j] - t[3 * j + i]) <= 1e-6 * std::sqrt(t[4 * i] * t[4 * j]);
  };
  return agree(0, 1) && agree(0, 2) && agree(1, 2);
}

Sym3 tensor_of(const double* v, int components) {
  if (components == 1) return isotropic(1 / (v[0] * v[0]));
  if (components == 6) return {v[0], v[1], v[2], v[3], v[4], v[5]};
  return {v[0], (v[1] + v[3]) / 2, (v[2] + v[6]) / 2, v[4], (v[5] + v[7]) / 2, v[8]};
}

}  // namespace

std::vector<Sym3> metric_in_field(const Field& field, const Mesh& mesh,
                                  const std::vector<Index>& rows, std::string_view source,
                                  std::string_view order, std::int64_t first_row) {
  std::vector<Sym3> metric;
  allocate(metric, mesh.points.size());
  parallel_for(metric.size(), [&](std::size_t i) {
    const std::size_t row = rows.empty() ? i : rows[i];
    const double* v = &field.values[row * field.components];
    metric[i] = tensor_of(v, field.components);
    const bool positive = v[0] > 0 && is_positive_definite(metric[i]);
    if (positive && (field.components != 9 || is_symmetric(v))) return;
    throw InputError(
        fmt::format("{}: the metric of {} at {}, {}", source,
                    mesh.share ? "the vertex" : fmt::format("vertex {},", first_row + row + 1),
                    describe(mesh.points[i]),
                    field.components == 1
                        ? fmt::format("is the size {}; sizes must be positive and finite", v[0])
                        : fmt::format("is not {}; check the order of its numbers: {}",
                                      positive ? "symmetric" : "positive definite", order)));
  });
  return metric;
}

std::vector<Sym3> metric_named(const std::string& name, const Mesh& mesh, std::string_view source) {
  const auto field = std::ranges::find(mesh.point_fields, name, &Field::name);
  if (field == mesh.point_fields.end()) {
    std::string names;
    for (const Field& known : mesh.point_fields) names += (names.empty() ? "" : ", ") + known.name;
    const bool on_cells = std::ranges::count(mesh.cell_fields, name, &Field::name) > 0;
    throw InputError(fmt::format(
        "{}: {} '{}'; a metric is one of the vertex fields: {}", source,
        on_cells ? "the tetrahedra, and not the vertices, have the field" : "there is no field",
        name, names.empty() ? "there are none" : names));
  }
  if (field->components != 1 && field->components != 6 && field->components != 9) {
    throw InputError(
        fmt::format("{}: the field '{}' has {} components; a metric has 1 (a size), 6 or 9", source,
                    name, field->components));
  }
  return metric_in_field(*field, mesh, {}, fmt::format("{}: the field '{}'", source, name),
                         "xx yy zz xy yz xz in VTK, and xx xy yy xz yz zz in a .sol file");
}

}  // namespace anisotet
