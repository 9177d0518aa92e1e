#include "io/read.hpp"

#include <fmt/core.h>

#include "anisotet/error.hpp"
#include "io/formats.hpp"
#include "io/gmsh/script.hpp"
#include "io/gmsh/solids.hpp"
#include "io/input.hpp"
#include "io/medit/solution.hpp"
#include "io/voxels/voxels.hpp"
#include "io/vtk/pieces.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

Draft read_tetgen(const fs::path& path) {
  std::array<std::string, 4> bytes;
  std::array<Source, 4> files;
  const std::array<std::string, 4> extensions{".node", ".ele", ".face", ".edge"};
  for (std::size_t k = 0; k < files.size(); ++k) {
    fs::path part = extension_of(path) == extensions[k] ? path : file_beside(path, extensions[k]);
    if (part.empty() && k >= 2) continue;
    if (part.empty()) part = fs::path(path).replace_extension(extensions[k]);
    bytes[k] = read_data_file(part);
    files[k] = {bytes[k], part.string()};
  }
  return parse_tetgen(files[0], files[1], files[2], files[3]);
}

Draft read_pvtu(const fs::path& path) {
  std::vector<Draft> pieces;
  for (const fs::path& file : pieces_of(path)) {
    for (Draft& piece : parse_vtu_pieces({read_data_file(file), file.string()})) {
      pieces.push_back(std::move(piece));
    }
  }
  return vtk::join_pieces(std::move(pieces));
}

Draft read_draft(const fs::path& path) {
  const std::string extension = extension_of(path);
  const auto parse_with = [&](Draft (*parse)(const Source&)) {
    const std::string bytes = read_data_file(path);
    if (bytes.empty()) {
      throw InputError(fmt::format("{}: the file is empty; write it again", path.string()));
    }
    return parse({bytes, path.string()});
  };
  if (is_medit(path)) return parse_with(parse_medit);
  if (extension.starts_with(".msh") || extension == ".gmsh") return parse_with(parse_gmsh);
  if (extension == ".vtu") return parse_with(parse_vtu);
  if (extension == ".pvtu") return read_pvtu(path);
  if (extension == ".vtk") return parse_with(parse_legacy_vtk);
  if (extension == ".node" || extension == ".ele") return read_tetgen(path);
  if (is_model(path)) {
    MeshFile file = mesh_model(path).file;
    Draft draft;
    draft.mesh = std::move(file.mesh);
    for (const std::string& warning : file.warnings)
      draft.warnings.push_back(warning.substr(path.string().size() + 2));
    return draft;
  }
  if (is_image(path)) {
    Draft draft;
    draft.mesh = mesh_of_voxels(read_voxels(path));
    return draft;
  }
  if (extension == ".stl") return mesh_stl_file(path);
  throw InputError(
      fmt::format("{}: unknown mesh format '{}'; give a .msh, .mesh, .meshb, .vtu, .pvtu, .vtk, "
                  ".ele, .node, .geo, .step or .stl file, or a .npy, .vti or .nii image",
                  path.string(), extension));
}

}  // namespace

std::vector<fs::path> pieces_of(const fs::path& path) {
  std::vector<fs::path> pieces;
  for (const std::string& name : parse_pvtu({read_data_file(path), path.string()}))
    pieces.push_back(path.parent_path() / name);
  return pieces;
}

ShapedFile read_shaped(const fs::path& path) {
  if (is_medit(path)) return {read_mesh(path)};
  Draft draft = read_draft(path);
  std::vector<EdgeOnCurve> curves = std::move(draft.curves);
  sort_edges_on_curves(curves);
  return {finish_draft(std::move(draft), path.string()), std::move(curves)};
}

MeshFile read_mesh_alone(const fs::path& path, Cleaning& found) {
  return finish_draft(read_draft(path), path.string(), Tangles::mend, &found);
}

MeshFile read_mesh(const fs::path& path, const fs::path& metric_file) {
  return read_mesh(path, metric_file, Tangles::mend);
}

MeshFile read_mesh(const fs::path& path, const fs::path& metric_file, Tangles tangles,
                   std::vector<Tet>* neighbours) {
  Draft draft = read_draft(path);
  if (is_medit(path)) add_fields_beside(path, metric_file, draft);
  Cleaning cleaning;
  MeshFile file = finish_draft(std::move(draft), path.string(), tangles, &cleaning);
  if (!metric_file.empty())
    add_metric(metric_file, cleaning.given_points, cleaning.kept_points, file);
  if (neighbours) *neighbours = std::move(cleaning.neighbours);
  return file;
}

}  // namespace anisotet
