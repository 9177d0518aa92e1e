#include "arrays.hpp"

#include <pybind11/stl.h>

#include <string>
#include <tuple>

namespace anisotet::python {
namespace {

using GroupTuple = std::tuple<int, int, std::string, std::vector<int>>;

std::vector<Field> to_fields(const py::dict& arrays) {
  std::vector<Field> fields;
  for (const auto& [name, values] : arrays) {
    const auto table = py::cast<py::array>(values);
    fields.push_back(
        {name.cast<std::string>(), static_cast<int>(table.shape(1)), to_rows<double>(table)});
  }
  return fields;
}

py::dict fields_to_dict(std::vector<Field> fields) {
  py::dict arrays;
  for (Field& field : fields) {
    arrays[py::str(field.name)] = to_array<double>(std::move(field.values), field.components);
  }
  return arrays;
}

}  // namespace

Mesh to_mesh(const py::dict& arrays) {
  Mesh mesh;
  mesh.points = to_rows<Vec3, double>(arrays["points"]);
  mesh.tets = to_rows<Tet, Index>(arrays["tets"]);
  mesh.regions = to_rows<int>(arrays["regions"]);
  mesh.triangles = to_rows<Triangle, Index>(arrays["triangles"]);
  mesh.triangle_tags = to_rows<int>(arrays["triangle_tags"]);
  mesh.edges = to_rows<Edge, Index>(arrays["edges"]);
  mesh.edge_tags = to_rows<int>(arrays["edge_tags"]);
  mesh.required = {
      to_rows<Index>(arrays["required_points"]), to_rows<Index>(arrays["required_edges"]),
      to_rows<Index>(arrays["required_triangles"]), to_rows<Index>(arrays["required_tets"])};
  for (auto& [dimension, number, name, tags] : arrays["groups"].cast<std::vector<GroupTuple>>()) {
    mesh.groups.push_back({dimension, number, std::move(name), std::move(tags)});
  }
  mesh.point_tags = to_rows<int>(arrays["point_tags"]);
  mesh.curved_edges = to_rows<CurvedEdge, double>(arrays["curved_edges"]);
  mesh.point_fields = to_fields(arrays["point_fields"]);
  mesh.cell_fields = to_fields(arrays["cell_fields"]);
  return mesh;
}

py::dict to_dict(Mesh mesh) {
  py::dict arrays;
  arrays["points"] = to_array<double>(std::move(mesh.points));
  arrays["tets"] = to_array<Index>(std::move(mesh.tets));
  arrays["regions"] = to_array<int>(std::move(mesh.regions));
  arrays["triangles"] = to_array<Index>(std::move(mesh.triangles));
  arrays["triangle_tags"] = to_array<int>(std::move(mesh.triangle_tags));
  arrays["edges"] = to_array<Index>(std::move(mesh.edges));
  arrays["edge_tags"] = to_array<int>(std::move(mesh.edge_tags));
  arrays["required_points"] = to_array<Index>(std::move(mesh.required.points));
  arrays["required_edges"] = to_array<Index>(std::move(mesh.required.edges));
  arrays["required_triangles"] = to_array<Index>(std::move(mesh.required.triangles));
  arrays["required_tets"] = to_array<Index>(std::move(mesh.required.tets));
  py::list groups;
  for (const Group& group : mesh.groups) {
    groups.append(GroupTuple{group.dimension, group.number, group.name, group.tags});
  }
  arrays["groups"] = groups;
  arrays["point_tags"] = to_array<int>(std::move(mesh.point_tags));
  arrays["curved_edges"] = to_array<double>(std::move(mesh.curved_edges));
  arrays["point_fields"] = fields_to_dict(std::move(mesh.point_fields));
  arrays["cell_fields"] = fields_to_dict(std::move(mesh.cell_fields));
  return arrays;
}

}  // namespace anisotet::python
