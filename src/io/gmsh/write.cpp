// Versions 4.1 and 2.2 of the format, as text, with one entity for each tag.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/formats.hpp"
#include "io/owners.hpp"
#include "io/rows.hpp"
#include "io/tensor_order.hpp"
#include "mesh/elements.hpp"
#include "mesh/memberships.hpp"
#include "mesh/point_tags.hpp"

namespace anisotet {
namespace gmsh {
namespace {

struct Entity {
  int dimension = 0, number = 0, tag = 0;
  std::vector<Index> elements;
  Bounds3 box;
  std::size_t first_number = 0;  ///< Of its elements in the file.
  const MidNodes* mid_nodes = nullptr;

  int type() const {
    return (mid_nodes ? std::array{15, 8, 9, 11} : std::array{15, 1, 2, 4})[dimension];
  }
};

template <std::size_t N>
void add_entities(const Mesh& mesh, const std::vector<std::array<Index, N>>& elements,
                  const std::vector<int>& tags, std::vector<Entity>& entities) {
  std::map<int, Entity> by_tag;
  for (Index i = 0; i < std::ssize(elements); ++i) {
    Entity& entity = by_tag[tags[i]];
    entity.elements.push_back(i);
    for (const Index v : elements[i]) entity.box.add(mesh.points[v]);
  }
  int number = 0;
  for (auto& [tag, entity] : by_tag) {
    const std::size_t first =
        entities.empty() ? 1 : entities.back().first_number + entities.back().elements.size();
    entities.push_back({N - 1, ++number, tag, std::move(entity.elements), entity.box, first});
  }
}

/// The format has no way to escape a character in a name.
std::string quoted(std::string name) {
  for (char& c : name) c = c == '"' ? '\'' : c == '\\' ? '/' : c >= 0 && c < ' ' ? ' ' : c;
  return '"' + name + '"';
}

void write_names(OutputFile& file, const Mesh& mesh) {
  std::string lines;
  int count = 0;
  for (const Group& group : mesh.groups) {
    if (group.name.empty()) continue;
    lines += fmt::format("{} {} {}\n", group.dimension, group.number, quoted(group.name));
    ++count;
  }
  if (count > 0) file.write(fmt::format("$PhysicalNames\n{}\n{}$EndPhysicalNames\n", count, lines));
}

void write_entities(OutputFile& file, const Mesh& mesh, const std::vector<Entity>& entities) {
  const auto count = [&](int d) { return std::ranges::count(entities, d, &Entity::dimension); };
  std::string text = fmt::format("$Entities\n0 {} {} {}\n", count(1), count(2), count(3));
  for (const Entity& entity : entities) {
    const Membership groups = membership_of(entity.tag, entity.dimension, mesh.groups);
    const auto& [min, max] = entity.box;
    text += fmt::format("{} {} {} {} {} {} {} {}", entity.number, min.x, min.y, min.z, max.x, max.y,
                        max.z, groups.size());
    for (const int group : groups) text += fmt::format(" {}", group);
    text += " 0\n";
  }
  file.write(text + "$EndEntities\n");
}

void write_nodes(OutputFile& file, const Mesh& mesh) {
  const std::size_t count = mesh.points.size();
  file.write(fmt::format("$Nodes\n1 {0} 1 {0}\n3 1 0 {0}\n", count));
  write_rows(file, false, count, 1, [](RowWriter& row, std::size_t i) { row.put(i + 1); });
  write_rows(file, false, count, 3,
             [&](RowWriter& row, std::size_t i) { row.put(mesh.points[i]); });
  file.write("$EndNodes\n");
}

std::size_t element_total(const Mesh& mesh) {
  return mesh.edges.size() + mesh.triangles.size() + mesh.tets.size();
}

void put_vertices(RowWriter& row, const Mesh& mesh, const Entity& entity, std::size_t i) {
  const auto put = [&](const auto& element) {
    row.put_from_one(element);
    // Gmsh has the last two of ten nodes the other way round.
    for (std::size_t k = element.size(); k < node_count(element.size(), entity.mid_nodes); ++k)
      row.put(entity.mid_nodes->node(element, k < 8 ? k : 17 - k) + 1);
  };
  if (entity.dimension == 1) put(mesh.edges[entity.elements[i]]);
  if (entity.dimension == 2) put(mesh.triangles[entity.elements[i]]);
  if (entity.dimension == 3) put(mesh.tets[entity.elements[i]]);
}

void write_elements(OutputFile& file, const Mesh& mesh, const std::vector<Entity>& entities) {
  file.write(fmt::format("$Elements\n{0} {1} 1 {1}\n", entities.size(), element_total(mesh)));
  for (const Entity& entity : entities) {
    file.write(fmt::format("{} {} {} {}\n", entity.dimension, entity.number, entity.type(),
                           entity.elements.size()));
    write_rows(file, false, entity.elements.size(), 11, [&](RowWriter& row, std::size_t i) {
      row.put(entity.first_number + i);
      put_vertices(row, mesh, entity, i);
    });
  }
  file.write("$EndElements\n");
}

/// Version 2 gives an element one group. Like Gmsh, we list a face or an edge once for each of its
/// groups, but not a tetrahedron, since solvers would count it twice.
std::vector<Entity> once_for_each_group(const Mesh& mesh, const std::vector<Entity>& entities) {
  std::vector<Entity> listed;
  std::size_t first = 1;
  for (const Entity& entity : entities) {
    Membership groups = membership_of(entity.tag, entity.dimension, mesh.groups);
    if (entity.dimension == 3) groups = {entity.tag};
    for (const int group : groups) {
      listed.push_back(
          {entity.dimension, entity.tag, group, entity.elements, {}, first, entity.mid_nodes});
      first += entity.elements.size();
    }
  }
  return listed;
}

void write_version_2(OutputFile& file, const Mesh& mesh, const std::vector<Entity>& entities) {
  file.write(fmt::format("$Nodes\n{}\n", mesh.points.size()));
  write_rows(file, false, mesh.points.size(), 4, [&](RowWriter& row, std::size_t i) {
    row.put(i + 1);
    row.put(mesh.points[i]);
  });
  std::size_t count = 0;
  for (const Entity& entity : entities) count += entity.elements.size();
  file.write(fmt::format("$EndNodes\n$Elements\n{}\n", count));
  for (const Entity& entity : entities) {
    write_rows(file, false, entity.elements.size(), 15, [&](RowWriter& row, std::size_t i) {
      row.put(entity.first_number + i);
      for (const int n : {entity.type(), 2, entity.tag, entity.number}) row.put(n);
      put_vertices(row, mesh, entity, i);
    });
  }
  file.write("$EndElements\n");
}

/// `source(i)` is the field's row for the node or element numbered i + 1.
template <class SourceRow>
void write_data(OutputFile& file, std::string_view section, const Field& field, std::size_t count,
                const SourceRow& source) {
  const int width = field.components == 6 ? 9 : field.components;
  file.write(
      fmt::format("${}\n1\n{}\n1\n0\n3\n0\n{}\n{}\n", section, quoted(field.name), width, count));
  write_rows(file, false, count, 1 + width, [&](RowWriter& row, std::size_t i) {
    row.put(i + 1);
    for (int k = 0; k < width; ++k) row.put(listed_value(field, source(i), k, kFullTensor));
  });
  file.write(fmt::format("$End{}\n", section));
}

void write_fields(OutputFile& file, const Mesh& mesh, const std::vector<Entity>& entities) {
  const auto write_at_nodes = [&](const Field& field) {
    write_data(file, "NodeData", field, mesh.points.size(), [](std::size_t i) { return i; });
  };
  for (const Field& field : mesh.point_fields) write_at_nodes(field);
  if (has_point_tags(mesh)) {
    write_at_nodes(
        {std::string(kPointTagField), 1, {mesh.point_tags.begin(), mesh.point_tags.end()}});
  }
  if (mesh.cell_fields.empty()) return;
  const std::vector<Index> owners = owning_tets(mesh);
  std::vector<Index> tets;
  for (const Entity& entity : entities) {
    const std::size_t offset = entity.dimension == 1 ? mesh.triangles.size() : 0;
    for (const Index i : entity.elements) {
      tets.push_back(entity.dimension == 3 ? i : owners[offset + i]);
    }
  }
  for (const Field& field : mesh.cell_fields) {
    write_data(file, "ElementData", field, tets.size(), [&](std::size_t i) { return tets[i]; });
  }
}

}  // namespace
}  // namespace gmsh

std::vector<std::string> write_gmsh(OutputFile& file, const Mesh& mesh, MshVersion version,
                                    const MidNodes* mid_nodes) {
  std::vector<gmsh::Entity> entities;
  gmsh::add_entities(mesh, mesh.edges, mesh.edge_tags, entities);
  gmsh::add_entities(mesh, mesh.triangles, mesh.triangle_tags, entities);
  gmsh::add_entities(mesh, mesh.tets, mesh.regions, entities);
  for (gmsh::Entity& entity : entities) entity.mid_nodes = mid_nodes;

  const bool old = version == MshVersion::v22;
  file.write(fmt::format("$MeshFormat\n{} 0 8\n$EndMeshFormat\n", old ? "2.2" : "4.1"));
  gmsh::write_names(file, mesh);
  if (old) {
    entities = gmsh::once_for_each_group(mesh, entities);
    gmsh::write_version_2(file, mesh, entities);
  } else {
    gmsh::write_entities(file, mesh, entities);
    gmsh::write_nodes(file, mesh);
    gmsh::write_elements(file, mesh, entities);
  }
  gmsh::write_fields(file, mesh, entities);

  std::vector<std::string> warnings;
  const auto overlaps = [](const Group& group) {
    return group.dimension == 3 && group.tags != std::vector{group.number};
  };
  if (old && std::ranges::any_of(mesh.groups, overlaps)) {
    warnings.emplace_back(
        "version 2.2 gives a tetrahedron one number, so regions that overlap are lost; version 4.1 "
        "and .vtu keep them");
  }
  if (mesh.required != Mesh::Required{}) {
    warnings.emplace_back("Gmsh's format cannot mark entities as required; .mesh and .vtu can");
  }
  if (std::ranges::any_of(entities, [](const gmsh::Entity& entity) { return entity.tag < 0; })) {
    warnings.emplace_back("Gmsh's format has no negative tags: they will be read without the sign");
  }
  return warnings;
}

}  // namespace anisotet
