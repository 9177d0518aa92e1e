#include "io/write.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "mesh/validate.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> stage_medit(OutputSet& outputs, const fs::path& path, const Mesh& mesh) {
  const bool binary = extension_of(path) == ".meshb";
  std::vector<std::string> warnings = write_medit(outputs.add(path), binary, mesh);
  if (mesh.point_fields.empty() && mesh.cell_fields.empty()) return warnings;

  const fs::path beside = fs::path(path).replace_extension(binary ? ".solb" : ".sol");
  write_sol(outputs.add(beside), binary, mesh.point_fields, mesh.cell_fields);
  std::string names;
  for (const auto* fields : {&mesh.point_fields, &mesh.cell_fields}) {
    for (const Field& field : *fields) names += (names.empty() ? "" : ", ") + field.name;
  }
  warnings.push_back(fmt::format("the fields are in {}, without their names, in this order: {}",
                                 beside.string(), names));
  return warnings;
}

}  // namespace

void require_mesh_output(const fs::path& path) {
  const std::string extension = extension_of(path);
  if (extension != ".msh" && extension != ".mesh" && extension != ".meshb" && extension != ".vtu") {
    throw InputError(
        fmt::format("{}: cannot write the format '{}'; end the name in .msh, .mesh, .meshb or .vtu",
                    path.string(), extension));
  }
  require_writable(path);
}

std::vector<std::string> stage_mesh(OutputSet& outputs, const fs::path& path, const Mesh& mesh,
                                    VtuCells cells) {
  require_mesh_output(path);
  require_consistent_arrays(mesh);
  std::vector<std::string> warnings;
  if (extension_of(path) == ".vtu") {
    write_vtu(outputs.add(path), mesh, cells);
  } else if (extension_of(path) == ".msh") {
    warnings = write_gmsh(outputs.add(path), mesh);
  } else {
    warnings = stage_medit(outputs, path, mesh);
  }
  for (std::string& warning : warnings) warning = fmt::format("{}: {}", path.string(), warning);
  return warnings;
}

std::vector<std::string> write_mesh(const fs::path& path, const Mesh& mesh) {
  OutputSet outputs;
  std::vector<std::string> warnings = stage_mesh(outputs, path, mesh);
  outputs.commit();
  return warnings;
}

void write_metric(const fs::path& path, const std::vector<Sym3>& metric) {
  const std::string extension = extension_of(path);
  if (extension != ".sol" && extension != ".solb") {
    throw InputError(
        fmt::format("{}: the name of a metric file must end in .sol or .solb", path.string()));
  }
  std::vector<Field> fields{{"metric", 6, {}}};
  std::vector<double>& values = fields[0].values;
  values.reserve(6 * metric.size());
  for (const Sym3& m : metric) values.insert(values.end(), {m.xx, m.xy, m.xz, m.yy, m.yz, m.zz});
  OutputFile file(path);
  write_sol(file, extension == ".solb", fields, {});
  file.commit();
}

}  // namespace anisotet
