#include "casefile/periodic_sides.hpp"

#include "casefile/boundaries.hpp"
#include "mesh/share.hpp"

namespace anisotet {

void open_periodic_sides(const Entry& root, Case& made) {
  Mesh& mesh = made.mesh;
  made.problem.periodic = made.adapt.surfaces.periodic;
  if (!is_periodic(made.problem.periodic)) return;
  const PeriodicBox sides(mesh, made.problem.periodic);
  if (const std::vector<Triangle> faces = unlisted_periodic_faces(mesh, sides); !faces.empty()) {
    mesh.triangles.insert(mesh.triangles.end(), faces.begin(), faces.end());
    mesh.triangle_tags.resize(mesh.triangles.size(), add_part_of_tag({}, made));
  }
  if (!unmatched_faces(mesh, sides).empty())
    root.fail("the faces on the periodic sides do not match; give a mesh in which they do");
  const Outlets outlets = made.outlets, patches = made.patches;
  std::map<int, int> parts;
  for (const FacePair& pair : opposite_faces(mesh, sides)) {
    for (const Index f : {pair.near, pair.far}) {
      int& tag = mesh.triangle_tags[f];
      if (!parts.contains(tag)) made.problem.surfaces[parts[tag] = add_part_of_tag(tag, made)] = {};
      tag = parts[tag];
    }
  }
  const std::set<int> left = present(mesh, mesh.triangle_tags);
  const auto is_gone = [&](int tag) { return parts.contains(tag) && !left.contains(tag); };
  made.outlets = outlets;
  made.patches = patches;
  for (Outlets* named : {&made.outlets, &made.patches}) {
    std::erase_if(*named, [&](const auto& own) {
      return !own.second.surfaces.empty() && std::ranges::all_of(own.second.surfaces, is_gone);
    });
  }
  for (auto& [tag, surface] : made.problem.surfaces) {
    if (!is_gone(tag)) continue;
    if (!surface.is_sealed())
      made.warnings.emplace_back(
          "a boundary condition holds only on periodic sides, and is left out");
    surface = {};
  }
}

}  // namespace anisotet
