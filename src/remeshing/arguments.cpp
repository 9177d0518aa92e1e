#include "remeshing/arguments.hpp"

#include <algorithm>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"
#include "core/sym3.hpp"
#include "mesh/clean.hpp"
#include "mesh/orientation.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

/// Sizes from 1e-40 to 1e40, whose determinants neither overflow nor vanish.
constexpr double kLargestEntry = 1e80;

bool is_upright(const Mesh& mesh, std::size_t t) {
  return orientation(corners(mesh, mesh.tets[t])) > 0;
}

/// A quick test that spares a mesh from a file a second cleaning. Returns the neighbours of a mesh
/// that passes.
std::vector<Tet> neighbours_if_tidy(const Mesh& mesh) {
  if (mesh.tets.empty() || mesh.regions.size() != mesh.tets.size() ||
      mesh.triangle_tags.size() != mesh.triangles.size() ||
      mesh.edge_tags.size() != mesh.edges.size()) {
    return {};
  }
  require_consistent_arrays(mesh);
  if (std::ranges::count(used_vertices(mesh), 0) > 0 ||
      parallel_sum(mesh.tets.size(), [&](std::size_t t) { return !is_upright(mesh, t); }) > 0)
    return {};
  try {
    return tet_neighbours(mesh, Overlaps::refuse);
  } catch (const InputError&) {
    return {};
  }
}

void require_one_per_vertex(const Mesh& mesh, std::size_t count, std::string_view what) {
  if (count == mesh.points.size()) return;
  throw InputError(fmt::format("there are {} {} for {} vertices; give one for each vertex", count,
                               what, mesh.points.size()));
}

std::string vertex_at(const Mesh& mesh, std::size_t v) {
  if (mesh.share) return "the vertex at " + describe(mesh.points[v]);
  return fmt::format("vertex {} (counted from 1) at {}", v + 1, describe(mesh.points[v]));
}

}  // namespace

void require_usable(const Mesh& mesh) {
  if (mesh.tets.empty()) throw InputError("the mesh has no tetrahedra");
  require_consistent_arrays(mesh);
  require_upright(mesh);
}

Usable make_usable(Mesh& mesh, std::optional<std::vector<Sym3>>& metric) {
  if (std::vector<Tet> found = neighbours_if_tidy(mesh); !found.empty())
    return {{}, std::move(found)};
  Cleaning cleaning = clean_mesh(mesh, Tangles::mend);
  if (metric && !cleaning.kept_points.empty()) {
    const std::vector<Sym3> given = std::exchange(*metric, {});
    for (const Index v : cleaning.kept_points) metric->push_back(given[v]);
  }
  return {std::move(cleaning.warnings), std::move(cleaning.neighbours)};
}

void require_metric(const Mesh& mesh, std::span<const Sym3> metric) {
  require_one_per_vertex(mesh, metric.size(), "metric tensors");
  parallel_for(metric.size(), [&](std::size_t v) {
    if (!is_positive_definite(metric[v])) {
      const auto [low, middle, high] = spectrum(metric[v]).values;
      throw InputError(
          fmt::format("the metric of {} is not positive definite: its eigenvalues are {:.3g}, "
                      "{:.3g} and {:.3g}; check the order of its six components",
                      vertex_at(mesh, v), low, middle, high));
    }
    if (trace(metric[v]) > kLargestEntry || trace(inverse(metric[v])) > kLargestEntry) {
      throw InputError(
          fmt::format("the metric of {} asks for a size outside 1e-40 to 1e40; "
                      "give sizes in the mesh's units",
                      vertex_at(mesh, v)));
    }
  });
}

void require_values(const Mesh& mesh, std::span<const double> values) {
  require_one_per_vertex(mesh, values.size(), "values");
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return;
  throw InputError(fmt::format("the field is {} on {}; give finite values", *bad,
                               vertex_at(mesh, bad - values.begin())));
}

std::vector<double> named_values(const Mesh& mesh, const std::string& name) {
  const auto field = std::ranges::find(mesh.point_fields, name, &Field::name);
  if (field == mesh.point_fields.end()) {
    std::string known;
    for (const Field& other : mesh.point_fields) {
      known += fmt::format("{}'{}'", known.empty() ? "" : ", ", other.name);
    }
    const bool on_cells = std::ranges::count(mesh.cell_fields, name, &Field::name) > 0;
    throw InputError(fmt::format(
        "{}; the vertex fields are: {}",
        on_cells ? fmt::format("'{}' is a cell field, and vertex values are needed", name)
                 : fmt::format("the mesh has no field '{}'", name),
        known.empty() ? "none" : known));
  }
  if (field->components == 1) return field->values;
  std::vector<double> norms(mesh.points.size());
  for (std::size_t i = 0; i < field->values.size(); ++i) {
    double& length = norms[i / field->components];
    length = std::hypot(length, field->values[i]);
  }
  return norms;
}

}  // namespace anisotet
