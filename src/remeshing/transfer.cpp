#include "remeshing/transfer.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "mesh/locator.hpp"
#include "mesh/spread/cover.hpp"
#include "metric/sided_mesh.hpp"

namespace anisotet {
namespace {

/// The old tetrahedron that holds the centre of a new one.
Index source_tet(const Locator& locator, const Mesh& to, std::size_t t, Index hint) {
  return locator.locate(centroid(corners(to, to.tets[t])), hint, to.regions[t]).tet;
}

/// Calls visit(v, location) for each vertex of `to`, on many threads.
void locate_vertices(const Locator& locator, const Mesh& to, const auto& visit) {
  std::vector<Index> tet_at(to.points.size(), kNone);
  for (Index t = 0; t < std::ssize(to.tets); ++t) {
    for (const Index v : to.tets[t]) tet_at[v] = t;
  }
  parallel_blocks(to.points.size(), [&](std::size_t begin, std::size_t end) {
    Index hint = 0;
    for (std::size_t v = begin; v < end; ++v) {
      if (tet_at[v] == kNone) continue;
      // Coming from inside an element finds the right side of a crack.
      hint = source_tet(locator, to, tet_at[v], hint);
      visit(v, locator.locate(to.points[v], hint, to.regions[tet_at[v]]));
    }
  });
}

/// Relative to the nearest corner, so that a constant stays exactly that.
double interpolated(const Tet& tet, const Location& at, std::span<const double> values,
                    std::size_t components, std::size_t component) {
  const auto value = [&](std::ptrdiff_t k) { return values[tet[k] * components + component]; };
  const double base = value(std::ranges::max_element(at.weights) - at.weights.begin());
  double change = 0;
  for (int k = 0; k < 4; ++k) {
    if (at.weights[k] > 0 && value(k) != base) change += at.weights[k] * (value(k) - base);
  }
  return base + change;
}

std::vector<Field> resized_like(const std::vector<Field>& fields, std::size_t rows) {
  std::vector<Field> resized;
  resized.reserve(fields.size());
  for (const Field& field : fields) {
    resized.push_back({field.name, field.components, std::vector<double>(rows * field.components)});
  }
  return resized;
}

void transfer_point_fields(const Locator& locator, const Mesh& from, Mesh& to) {
  to.point_fields = resized_like(from.point_fields, to.points.size());
  locate_vertices(locator, to, [&](std::size_t v, const Location& at) {
    for (std::size_t f = 0; f < from.point_fields.size(); ++f) {
      const Field& field = from.point_fields[f];
      for (int c = 0; c < field.components; ++c) {
        to.point_fields[f].values[v * field.components + c] =
            interpolated(from.tets[at.tet], at, field.values, field.components, c);
      }
    }
  });
}

void transfer_cell_fields(const Locator& locator, const Mesh& from, Mesh& to) {
  to.cell_fields = resized_like(from.cell_fields, to.tets.size());
  parallel_blocks(to.tets.size(), [&](std::size_t begin, std::size_t end) {
    Index source = 0;
    for (std::size_t t = begin; t < end; ++t) {
      source = source_tet(locator, to, t, source);
      for (std::size_t f = 0; f < from.cell_fields.size(); ++f) {
        const std::size_t width = from.cell_fields[f].components;
        std::copy_n(&from.cell_fields[f].values[source * width], width,
                    &to.cell_fields[f].values[t * width]);
      }
    }
  });
}

}  // namespace

Mesh background_of(const Mesh& mesh) {
  Mesh copy;
  copy.points = mesh.points;
  copy.tets = mesh.tets;
  copy.regions = mesh.regions;
  copy.share = mesh.share;
  return copy;
}

std::vector<double> interpolate_values(const Mesh& from, std::span<const double> values,
                                       const Mesh& to) {
  if (from.share) {
    const Delivery delivery = cover(from, to);
    std::vector<double> found =
        interpolate_values(delivery.bare_mesh(from), delivery.at_vertices(values), to);
    vertex_halo(to).refresh(found);
    return found;
  }
  std::vector<double> result(to.points.size());
  locate_vertices(Locator(from), to, [&](std::size_t v, const Location& at) {
    result[v] = interpolated(from.tets[at.tet], at, values, 1, 0);
  });
  return result;
}

void carry_metric(Mesh& mesh, MetricField& metric, const std::function<void()>& change) {
  std::vector<Sym3> tensors = finest_sides(std::move(metric));
  Field sizes{"anisotet:sizes", 6, std::vector<double>(6 * tensors.size())};
  parallel_for(tensors.size(), [&](std::size_t v) {
    const Sym3 s = map_eigenvalues(tensors[v], [](double value) { return 1 / std::sqrt(value); });
    std::ranges::copy(std::array{s.xx, s.xy, s.xz, s.yy, s.yz, s.zz}, &sizes.values[6 * v]);
  });
  mesh.point_fields.push_back(std::move(sizes));
  change();
  sizes = std::move(mesh.point_fields.back());
  mesh.point_fields.pop_back();
  tensors.resize(mesh.points.size());
  parallel_for(tensors.size(), [&](std::size_t v) {
    const double* s = &sizes.values[6 * v];
    tensors[v] = map_eigenvalues({s[0], s[1], s[2], s[3], s[4], s[5]},
                                 [](double size) { return 1 / (size * size); });
  });
  metric = {std::move(tensors), {}};
}

void transfer_fields(const Mesh& from, Mesh& to) {
  if (from.point_fields.empty() && from.cell_fields.empty()) return;
  if (from.share) {
    const Delivery delivery = cover(from, to);
    Mesh near = delivery.bare_mesh(from);
    delivery.add_fields(from, near);
    transfer_fields(near, to);
    for (Field& field : to.point_fields) vertex_halo(to).refresh(field.values, field.components);
    return;
  }
  const Locator locator(from);
  if (!from.point_fields.empty()) transfer_point_fields(locator, from, to);
  if (!from.cell_fields.empty()) transfer_cell_fields(locator, from, to);
}

}  // namespace anisotet
