#include "io/gmsh/solids.hpp"

#include <algorithm>
#include <map>

#include "core/format.hpp"
#include "io/gmsh/program.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "io/text.hpp"
#include "mesh/shells.hpp"

namespace anisotet {
namespace {

namespace fs = std::filesystem;

using SurfaceNumbers = std::map<std::pair<Index, int>, int>;  // By shell and tag.

/// Version 2.2 of Gmsh's format, with a surface for each tag in each shell.
std::string surfaces_text(const Mesh& mesh, const Shells& shells, SurfaceNumbers& surfaces) {
  std::string text =
      fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", mesh.points.size());
  for (std::size_t v = 0; v < mesh.points.size(); ++v) {
    text +=
        fmt::format("{} {} {} {}\n", v + 1, mesh.points[v].x, mesh.points[v].y, mesh.points[v].z);
  }
  text += fmt::format("$EndNodes\n$Elements\n{}\n", mesh.triangles.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    const int tag = mesh.triangle_tags[t], next = static_cast<int>(surfaces.size()) + 1;
    const int surface = surfaces.try_emplace({shells.of_triangle[t], tag}, next).first->second;
    text += fmt::format("{} 2 2 {} {} {} {} {}\n", t + 1, tag, surface, a + 1, b + 1, c + 1);
  }
  return text + "$EndElements\n";
}

std::string volumes_script(const Shells& shells, const SurfaceNumbers& surfaces) {
  std::vector<std::string> loops(shells.hollows.size()), bodies(loops.size());
  const auto append = [](std::string& list, long number) {
    list += fmt::format("{}{}", list.empty() ? "" : ", ", number);
  };
  for (const auto& [key, surface] : surfaces) append(loops[key.first], surface);
  std::string script = "Merge \"surfaces.msh\";\n";
  for (Index s = 0; s < std::ssize(loops); ++s) {
    script += fmt::format("Surface Loop({}) = {{{}}};\n", s + 1, loops[s]);
    if (shells.hollows[s] == kNone) append(bodies[s], s + 1);
  }
  for (Index s = 0; s < std::ssize(loops); ++s) {
    if (shells.hollows[s] != kNone) append(bodies[shells.hollows[s]], s + 1);
  }
  int region = 0;
  for (const std::string& body : bodies) {
    if (body.empty()) continue;
    script +=
        fmt::format("Volume({0}) = {{{1}}}; Physical Volume({0}) = {{{0}}};\n", ++region, body);
  }
  return script;
}

}  // namespace

Draft mesh_stl_file(const fs::path& path) {
  const TemporaryFolder scratch;
  write_file(scratch / "shape.stl", read_data_file(path));
  Mesh surface = call_gmsh(scratch / "shape.stl", 0, path.string(), scratch, true).mesh;
  Shells shells;
  try {
    shells = find_shells(surface);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
  SurfaceNumbers surfaces;
  write_file(scratch / "surfaces.msh", surfaces_text(surface, shells, surfaces));
  write_file(scratch / "shape.geo", volumes_script(shells, surfaces));
  return call_gmsh(scratch / "shape.geo", 3, path.string(), scratch);
}

}  // namespace anisotet
