#include "mmg/files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/input.hpp"
#include "io/read.hpp"
#include "mesh/validate.hpp"

namespace anisotet::mmg {
namespace {

Path with_ending(Path stem, const char* ending) { return stem += ending; }

bool is_solution_name(const Path& name) {
  return extension_of(name) == ".sol" || extension_of(name) == ".solb";
}

}  // namespace

Path stem_of(const Path& name) {
  constexpr std::array kKnown{".mesh", ".meshb", ".sol",  ".solb", ".msh",  ".mshb",
                              ".msh2", ".vtu",   ".pvtu", ".vtk",  ".node", ".ele"};
  return std::ranges::count(kKnown, extension_of(name)) > 0 ? Path(name).replace_extension() : name;
}

Path mesh_file_named(const Path& name) {
  if (stem_of(name) != name) return name;
  std::error_code ignored;
  return with_ending(name, exists(with_ending(name, ".meshb"), ignored) ? ".meshb" : ".mesh");
}

Path solution_file_named(const Path& name) {
  std::error_code ignored;
  if (is_solution_name(name)) return exists(name, ignored) ? name : Path();
  if (is_solution_name(name.stem()) && stem_of(name) == name && exists(name, ignored))
    return name;  // Such as "part.sol.3".
  for (const char* ending : {".solb", ".sol"}) {
    if (exists(with_ending(stem_of(name), ending), ignored))
      return with_ending(stem_of(name), ending);
  }
  return {};
}

Path parameter_file_named(const Path& name) {
  std::error_code ignored;
  // The ".o" of an output's name is no extension.
  const Path usual = name.extension() == ".o" ? with_ending(name, ".mmg3d")
                                              : Path(name).replace_extension(".mmg3d");
  for (const Path& file : {usual, name, with_ending(name, ".mmg3d")}) {
    if (is_regular_file(file, ignored)) return file;
  }
  return name.has_extension() || exists(name, ignored) ? name : usual;
}

Path parameter_file_beside(const Path& mesh) {
  std::error_code ignored;
  for (const Path& file :
       {with_ending(stem_of(mesh), ".mmg3d"), Path("DEFAULT.mmg3d"), Path("DEFAULT.mmg3d5")}) {
    if (exists(file, ignored)) return file;
  }
  return {};
}

MeshFile read_mesh_file(const Path& path, Cleaning& read) {
  const std::string extension = extension_of(path);
  if (extension != ".vtu" && extension != ".vtk") return read_mesh_alone(path, read);
  const std::string bytes = read_data_file(path);
  if (bytes.empty()) throw InputError(path.string() + ": the file is empty; write it again");
  const Source file{.bytes = bytes, .name = path.string(), .is_for_mmg = true};
  return finish_draft(extension == ".vtu" ? parse_vtu(file) : parse_legacy_vtk(file), file.name,
                      Tangles::mend, &read);
}

Field read_solution(const Path& path, const Cleaning& read) {
  std::vector<Field> fields = parse_sol({read_data_file(path), path.string()}).at_points;
  if (fields.size() != 1) {
    throw InputError(fmt::format("{}: it has {} vertex fields; give a file with just one",
                                 path.string(), fields.size()));
  }
  Field& field = fields[0];
  const std::size_t width = field.components;
  if (field.values.size() != read.given_points * width) {
    throw InputError(fmt::format(
        "{}: it has values for {} vertices, but the mesh has {}; it belongs to another mesh",
        path.string(), field.values.size() / width, read.given_points));
  }
  if (read.kept_points.empty()) return std::move(field);
  Field kept{field.name, field.components, {}};
  for (const Index v : read.kept_points)
    std::copy_n(&field.values[v * width], width, std::back_inserter(kept.values));
  return kept;
}

void stage_solution(OutputSet& outputs, const Path& path, const Field& field) {
  const Path file = is_solution_name(path) ? path : with_ending(stem_of(path), ".sol");
  write_sol(outputs.add(file), extension_of(file) == ".solb", {}, {field}, {});
}

std::vector<std::string> stage_mesh_file(OutputSet& outputs, const Path& path, Mesh mesh,
                                         Field metric) {
  if (is_medit(path)) return write_medit(outputs.add(path), extension_of(path) == ".meshb", mesh);
  metric.name = stem_of(path).filename().string() + ".sol:metric";
  if (!metric.values.empty()) mesh.point_fields = {std::move(metric)};
  if (extension_of(path) == ".vtu") {
    require_consistent_arrays(mesh);
    write_vtu_for_mmg(outputs.add(path), mesh);
    return {};
  }
  MeshStyle style;
  if (extension_of(path) == ".msh") style.msh_version = MshVersion::v22;
  return stage_mesh(outputs, path, mesh, style);
}

}  // namespace anisotet::mmg
