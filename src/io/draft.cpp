#include "io/draft.hpp"

#include <fmt/core.h>

#include <utility>

#include "anisotet/error.hpp"
#include "io/text.hpp"
#include "mesh/curved_edges.hpp"

namespace anisotet {

std::string only_tetrahedra(const ElementKind& kind) {
  return fmt::format(
      "the mesh has {}, but only tetrahedra can be used; mesh the volume with tetrahedra alone",
      kind.unusable);
}

std::optional<std::vector<int>> whole_numbers(const std::vector<double>& values) {
  std::vector<int> tags;
  tags.reserve(values.size());
  for (const double value : values) {
    if (!(value >= -0x1p31 && value < 0x1p31) || static_cast<int>(value) != value) return {};
    tags.push_back(static_cast<int>(value));
  }
  return tags;
}

std::optional<std::vector<int>> take_integers(std::vector<Field>& fields, std::string_view name) {
  for (auto field = fields.begin(); field != fields.end(); ++field) {
    if (field->components != 1 || !equal_ignoring_case(field->name, name)) continue;
    if (auto integers = whole_numbers(field->values)) {
      fields.erase(field);
      return integers;
    }
  }
  return {};
}

void Draft::add(const ElementKind& kind, int nodes, const Tet& corners, int tag) {
  if (kind.unusable) {
    skipped.insert(kind.unusable);
  } else if (kind.dimension == 3) {
    high_order |= nodes > 4;
    mesh.tets.push_back(corners);
    mesh.regions.push_back(tag);
  } else if (kind.dimension == 2) {
    mesh.triangles.push_back({corners[0], corners[1], corners[2]});
    mesh.triangle_tags.push_back(tag);
  } else if (kind.dimension == 1) {
    mesh.edges.push_back({corners[0], corners[1]});
    mesh.edge_tags.push_back(tag);
  } else {
    mesh.required.points.push_back(corners[0]);
  }
}

void Draft::add_mid_nodes(const std::array<Vec3, 10>& nodes, const MidNodeOrder& order) {
  constexpr double kLeastBulge = 1e-7;
  for (std::size_t k = 0; k < order.size(); ++k) {
    const Vec3 &a = nodes[order[k][0]], &b = nodes[order[k][1]];
    const CurvedEdge edge{0.5 * (a + b), nodes[4 + k]};
    if (norm(edge.node - edge.centre) > kLeastBulge * norm(b - a))
      mesh.curved_edges.push_back(edge);
  }
}

std::string unused_points_warning(std::size_t count) {
  return fmt::format("dropped {} vertices that no tetrahedron uses", count);
}

MeshFile finish_draft(Draft draft, std::string_view name, Tangles tangles, Cleaning* found) {
  if (auto tags = take_integers(draft.mesh.point_fields, kPointTagField)) {
    draft.mesh.point_tags = std::move(*tags);
  }
  sort_curved_edges(draft.mesh.curved_edges);
  Cleaning cleaning;
  try {
    if (draft.mesh.tets.empty() && !(draft.mesh.triangles.empty() && draft.skipped.empty())) {
      throw InputError(
          "there are no tetrahedra, only a surface mesh; mesh its volume first (with gmsh -3 and "
          "a Physical Volume, for example)");
    }
    cleaning = clean_mesh(draft.mesh, tangles);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
  MeshFile file{std::move(draft.mesh), {}, std::move(draft.warnings)};
  if (draft.high_order && !draft.has_our_mid_nodes) {
    file.warnings.emplace_back(
        "the tetrahedra are of second or higher order (10 nodes or more); only their corners are "
        "kept, though curved surfaces pass through the mid-edge nodes of 10");
  } else if (cleaning.unused_points > 0 && !draft.high_order) {
    file.warnings.push_back(unused_points_warning(cleaning.unused_points));
  }
  for (const std::string& kind : draft.skipped) {
    file.warnings.push_back(fmt::format("left out the {}, which no tetrahedron can have", kind));
  }
  file.warnings.insert(file.warnings.end(), cleaning.warnings.begin(), cleaning.warnings.end());
  for (std::string& warning : file.warnings) warning = fmt::format("{}: {}", name, warning);
  if (found) *found = std::move(cleaning);
  return file;
}

}  // namespace anisotet
