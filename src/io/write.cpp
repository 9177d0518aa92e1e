#include "io/write.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/medit/solution.hpp"
#include "io/vtk/pvtu_write.hpp"
#include "mesh/curved_edges.hpp"
#include "mesh/point_tags.hpp"
#include "mesh/spread/spread.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

/// Reading the mesh would take such a file for its fields.
void warn_of_stale_fields(const OutputSet& outputs, const fs::path& path,
                          std::vector<std::string>& warnings) {
  const fs::path stale = fields_file_beside(path);
  if (stale.empty() || outputs.holds(stale)) return;
  warnings.push_back(
      fmt::format("{} is not written with it, but will be read as its fields; move that file away "
                  "unless it belongs to this very mesh",
                  stale.string()));
}

std::vector<std::string> stage_medit(OutputSet& outputs, const fs::path& path, const Mesh& mesh) {
  const bool binary = extension_of(path) == ".meshb";
  std::vector<std::string> warnings = write_medit(outputs.add(path), binary, mesh);
  const fs::path beside = files_of_mesh(path, mesh).back();
  if (beside == path) {
    warn_of_stale_fields(outputs, path, warnings);
    return warnings;
  }
  write_sol(outputs.add(beside), binary, mesh, mesh.point_fields, mesh.cell_fields);
  std::string names;
  for (const auto* fields : {&mesh.point_fields, &mesh.cell_fields}) {
    for (const Field& field : *fields) names += (names.empty() ? "" : ", ") + field.name;
  }
  warnings.push_back(fmt::format("the fields are in {}, without their names, in this order: {}",
                                 beside.string(), names));
  return warnings;
}

constexpr std::size_t kFewToGather = 1'000'000;

std::vector<std::string> stage_whole(OutputSet& outputs, const fs::path& path, const Mesh& mesh,
                                     const MeshStyle& style, const MidNodes* mid_nodes = nullptr) {
  if (style.order == 2 && !mid_nodes) {
    Mesh with_nodes = mesh;
    sort_curved_edges(with_nodes.curved_edges);
    const MidNodes added(with_nodes);
    return stage_whole(outputs, path, with_nodes, style, &added);
  }
  if (extension_of(path) == ".vtu") {
    write_vtu(outputs.add(path), mesh, style.cells, nullptr, mid_nodes);
    return {};
  }
  const MshVersion usual = extension_of(path) == ".msh2" ? MshVersion::v22 : MshVersion::v41;
  return write_gmsh(outputs.add(path), mesh, style.msh_version.value_or(usual), mid_nodes);
}

std::vector<std::string> write_styled(const fs::path& path, const Mesh& mesh,
                                      const MeshStyle& style) {
  OutputSet outputs;
  std::vector<std::string> warnings = stage_mesh(outputs, path, mesh, style);
  outputs.commit();
  return warnings;
}

}  // namespace

void require_mesh_output(const fs::path& path, const MeshStyle& style) {
  const std::string extension = extension_of(path);
  if (extension != ".msh" && extension != ".msh2" && extension != ".vtu" && extension != ".pvtu" &&
      !is_medit(path)) {
    throw InputError(
        fmt::format("{}: cannot write the format '{}'; end the name in .msh, .msh2, .mesh, .meshb, "
                    ".vtu or .pvtu",
                    path.string(), extension));
  }
  if (style.msh_version && extension != ".msh" &&
      (extension != ".msh2" || style.msh_version != MshVersion::v22)) {
    throw InputError(
        fmt::format("{}: that version of Gmsh's format needs a name in .msh", path.string()));
  }
  if (style.order > 1 && (extension == ".pvtu" || is_medit(path))) {
    throw InputError(
        fmt::format("{}: a mesh of order 2 needs a name in .msh, .msh2 or .vtu", path.string()));
  }
  require_writable(path);
}

std::vector<fs::path> files_of_mesh(const fs::path& path, const Mesh& mesh) {
  if (!is_medit(path) || (mesh.point_fields.empty() && mesh.cell_fields.empty())) return {path};
  return {path, fs::path(path).replace_extension(extension_of(path) == ".mesh" ? ".sol" : ".solb")};
}

std::vector<std::string> stage_mesh(OutputSet& outputs, const fs::path& path, const Mesh& mesh,
                                    const MeshStyle& style) {
  require_mesh_output(path, style);
  require_consistent_arrays(mesh);
  std::vector<std::string> warnings;
  if (extension_of(path) == ".pvtu") {
    stage_pvtu(outputs, path, mesh, style.cells);
  } else if (is_medit(path)) {
    warnings = stage_medit(outputs, path, mesh);
  } else if (mesh.share) {
    Mesh whole = gather(mesh);
    if (style.order > 1) whole.curved_edges = team_of(mesh).joined(mesh.curved_edges);
    if (outputs.team().leads()) warnings = stage_whole(outputs, path, whole, style);
    if (element_count(mesh) > kFewToGather)
      warnings.emplace_back(
          "one rank has held the whole mesh, to write this format; .pvtu, .mesh and .meshb are "
          "written in parts");
  } else {
    warnings = stage_whole(outputs, path, mesh, style);
  }
  if (!mesh.point_tags.empty() && !has_point_tags(mesh)) {
    warnings.emplace_back("there is not one vertex reference for each vertex, so none is written");
  }
  for (std::string& warning : warnings) warning = fmt::format("{}: {}", path.string(), warning);
  return warnings;
}

std::vector<std::string> write_mesh(const fs::path& path, const Mesh& mesh) {
  return write_styled(path, mesh, {});
}

std::vector<std::string> write_msh(const fs::path& path, const Mesh& mesh, MshVersion version) {
  return write_styled(path, mesh, {.msh_version = version});
}

void stage_metric(OutputSet& outputs, const fs::path& path, const std::vector<Sym3>& metric,
                  const Mesh& on) {
  const std::string extension = extension_of(path);
  if (extension != ".sol" && extension != ".solb") {
    throw InputError(
        fmt::format("{}: the name of a metric file must end in .sol or .solb", path.string()));
  }
  std::vector<Field> fields{{"metric", 6, {}}};
  std::vector<double>& values = fields[0].values;
  values.reserve(6 * metric.size());
  for (const Sym3& m : metric) values.insert(values.end(), {m.xx, m.xy, m.xz, m.yy, m.yz, m.zz});
  write_sol(outputs.add(path), extension == ".solb", on, fields, {});
}

void stage_nodal_cells(OutputSet& outputs, const fs::path& path, const NodalCells& cells,
                       const std::vector<int>& regions) {
  if (extension_of(path) == ".pvtu") return stage_nodal_pvtu(outputs, path, cells, regions);
  write_nodal_vtu(outputs.add(path), cells, regions);
}

void write_metric(const fs::path& path, const std::vector<Sym3>& metric) {
  OutputSet outputs;
  stage_metric(outputs, path, metric);
  outputs.commit();
}

}  // namespace anisotet
