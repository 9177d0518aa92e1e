#include "mesh/validate.hpp"

#include <algorithm>
#include <utility>

#include "anisotet/error.hpp"
#include "core/format.hpp"
#include "core/parallel.hpp"

namespace anisotet {
namespace {

bool is_outside(Index i, std::size_t count) { return static_cast<std::size_t>(i) >= count; }

template <std::size_t N>
void require_elements(const Mesh& mesh, const std::vector<std::array<Index, N>>& elements,
                      const std::vector<int>& tags, const std::vector<Index>& required,
                      std::string_view kind) {
  if (tags.size() != elements.size()) {
    throw InputError(fmt::format("there are {} tags for {} {}; give one for each", tags.size(),
                                 elements.size(), kind));
  }
  parallel_for(elements.size(), [&](std::size_t i) {
    for (const Index v : elements[i]) {
      if (!is_outside(v, mesh.points.size())) continue;
      throw InputError(
          fmt::format("number {} of the {} has a vertex index out of range: {}, counted from zero, "
                      "of {} vertices",
                      i + 1, kind, v, mesh.points.size()));
    }
  });
  for (const Index i : required) {
    if (!is_outside(i, elements.size())) continue;
    throw InputError(
        fmt::format("the required {} have an index out of range: {}, counted from "
                    "zero, of {}",
                    kind, i, elements.size()));
  }
}

void require_field_lengths(const std::vector<Field>& fields, std::size_t rows,
                           std::string_view items) {
  for (const Field& field : fields) {
    if (field.components > 0 && field.values.size() == rows * field.components) continue;
    throw InputError(fmt::format("the field '{}' has {} values, but needs {} for each of {} {}",
                                 field.name, field.values.size(), field.components, rows, items));
  }
}

}  // namespace

void require_consistent_arrays(const Mesh& mesh) {
  require_elements(mesh, mesh.tets, mesh.regions, mesh.required.tets, "tetrahedra");
  require_elements(mesh, mesh.triangles, mesh.triangle_tags, mesh.required.triangles, "triangles");
  require_elements(mesh, mesh.edges, mesh.edge_tags, mesh.required.edges, "edges");
  for (const Index v : mesh.required.points) {
    if (!is_outside(v, mesh.points.size())) continue;
    throw InputError(fmt::format(
        "the required vertices have an index out of range: {}, counted from zero, of {}", v,
        mesh.points.size()));
  }
  require_field_lengths(mesh.point_fields, mesh.points.size(), "vertices");
  require_field_lengths(mesh.cell_fields, mesh.tets.size(), "tetrahedra");
}

void require_upright(const Mesh& mesh) {
  parallel_for(mesh.tets.size(), [&](std::size_t t) {
    if (volume(corners(mesh, mesh.tets[t])) > 0) return;
    throw InputError(fmt::format(
        "tetrahedron {} (counted from 1) at {} has no positive volume; swap two of its vertices",
        t + 1, describe(centroid(corners(mesh, mesh.tets[t])))));
  });
}

std::vector<Triangle> checked_boundary(const Mesh& mesh) {
  return boundary_faces(mesh, tet_neighbours(mesh, Overlaps::refuse));
}

std::vector<Index> coincident_vertices(const Mesh& mesh, const std::vector<Triangle>& faces) {
  const Bounds3 box = bounding_box(mesh);
  const double reach = 1e-10 * norm(box.size());
  const Vec3 direction{0.4171, 0.5483, 0.7247};  // In the plane of no usual face.
  std::vector<std::pair<double, Index>> sweep;
  std::vector<bool> seen(mesh.points.size());
  for (const Triangle& face : faces) {
    for (const Index v : face) {
      if (!seen[v]) sweep.emplace_back(dot(mesh.points[v] - box.min, direction), v);
      seen[v] = true;
    }
  }
  std::sort(sweep.begin(), sweep.end());
  std::vector<Index> twins;
  for (std::size_t i = 1; i < sweep.size(); ++i) {
    for (std::size_t j = i; j-- > 0 && sweep[i].first - sweep[j].first <= reach;) {
      if (norm(mesh.points[sweep[i].second] - mesh.points[sweep[j].second]) > reach) continue;
      twins.push_back(sweep[i].second);
      break;
    }
  }
  return twins;
}

}  // namespace anisotet
