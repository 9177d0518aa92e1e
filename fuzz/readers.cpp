// Feeds each input to every reader; one that is not for it refuses at the first bytes.

#include <array>
#include <cstdint>
#include <cstdlib>

#include "accept_refusal.hpp"
#include "grids/grid_keywords.hpp"
#include "grids/grid_mesh.hpp"
#include "io/formats.hpp"
#include "io/gmsh/script.hpp"
#include "io/text.hpp"
#include "io/voxels/voxels.hpp"
#include "mesh/clean.hpp"
#include "mesh/shells.hpp"

namespace anisotet {
namespace {

/// One input holds TetGen's four files, with a form feed after each.
Draft parse_joined_tetgen(const Source& file) {
  std::array<Source, 4> parts;
  std::string_view rest = file.bytes;
  for (Source& part : parts) {
    part.bytes = rest.substr(0, rest.find('\f'));
    rest.remove_prefix(std::min(rest.size(), part.bytes.size() + 1));
  }
  return parse_tetgen(parts[0], parts[1], parts[2], parts[3]);
}

/// Whatever is accepted must be clean: cleaning it again neither fails nor changes its shape.
void require_clean(Mesh mesh) {
  const Mesh before = mesh;
  const Cleaning cleaning = clean_mesh(mesh);
  if (cleaning.unused_points > 0 || cleaning.inverted_tets > 0 ||
      mesh.triangles != before.triangles || mesh.edges != before.edges) {
    std::abort();
  }
}

void mesh_if_small(GridKeywords keywords) {
  if (keywords.all().size() > 1000) return;
  CornerGrid grid = to_corner_grid(std::move(keywords), 1);
  require_clean(mesh_of_grid(grid, grid.warnings));
}

void read_every_way(const Source& file) {
  for (const auto parse :
       {parse_gmsh, parse_medit, parse_vtu, parse_legacy_vtk, parse_joined_tetgen}) {
    MeshFile result;
    try {
      result = finish_draft(parse(file), file.name);
    } catch (const InputError&) {
      continue;
    }
    require_clean(std::move(result.mesh));
  }
  for (const auto parse : {parse_npy, parse_nifti, parse_vti})
    accept_refusal([&] { mesh_of_voxels(parse(file)); });
  const std::string text = decode_text(file.bytes);
  accept_refusal([&] { mesh_if_small(parse_grdecl(text, "/nowhere/input")); });
  accept_refusal([&] {
    GridKeywords keywords;
    parse_egrid(file.bytes, file.name, keywords);
    accept_refusal([&] { parse_init(file.bytes, file.name, keywords); });
    mesh_if_small(std::move(keywords));
  });
  if (to_utf8(text) != text) std::abort();
  accept_refusal([&] { parse_sol(file); });
  accept_refusal([&] { parse_pvtu(file); });
  accept_refusal([&] { find_shells(parse_gmsh(file).mesh); });
  accept_refusal([&] { script_for_gmsh(file.bytes); });
}

}  // namespace
}  // namespace anisotet

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  anisotet::read_every_way({{reinterpret_cast<const char*>(data), size}, "input"});
  return 0;
}
