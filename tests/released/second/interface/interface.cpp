// Names all that the second release added to the public headers. Structs are filled by position.

#include <anisotet/io.hpp>
#include <anisotet/remesh.hpp>
#include <anisotet/solve.hpp>

#include <cmath>
#include <iostream>

namespace {

using namespace anisotet;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

Mesh solve_in_time() {
  const SolveResult result = solve_text(R"(
    mesh.box.cells = 3
    material = [{ diffusion = 1, source = 2 }]
    adapt.metric = "none"
    time = { end = 1, outputs = 1, initial = "x" })");
  const auto& [name, times] = result.history.at(0);
  require(name == "time" && times.back() == 1, "the history");
  require(Column{"a", {1}}.values.size() == 1, "a column");
  return result.mesh;
}

void cut_at_a_level(Mesh mesh) {
  mesh.point_fields = {{"x", 1, {}}};
  for (const Vec3& p : mesh.points) mesh.point_fields[0].values.push_back(p.x);
  mesh.point_tags.assign(mesh.points.size(), 0);
  const CurvedEdge edge{{0, 0, 0}, {0, 0, 1}};
  require(edge == edge && edge.node.z > edge.centre.z && mesh.curved_edges.empty() && !mesh.share,
          "curved edges");
  const LevelSet level_set{"x", 0.4, 0, {}, {LevelSides{1, 5, 6}}, 20, false};
  const RemeshOptions options{0,         {},
                              40,        {},
                              false,     {},
                              {},        1,
                              {},        Surfaces::smooth,
                              level_set, {LocalLimits{2, 1, 0.01, 0.3, 0.1}},
                              true,      true,
                              true};
  const RemeshResult result = remesh_to_size(std::move(mesh), 0.3, options);
  require(result.level_set && result.level_set->sides.at(0).below == 5, "the level set");
  const auto& [phase, seconds] = result.timings.phases.at(0);
  const auto& [name, tried, done] = result.timings.operators.at(0);
  require(!phase.empty() && seconds >= 0 && !name.empty() && tried >= done, "the timings");
  for (const MshVersion version : {MshVersion::v41, MshVersion::v22}) {
    write_msh("cut.msh", result.mesh, version);
    require(read_mesh("cut.msh").mesh.tets.size() == result.mesh.tets.size(), "the file");
  }
  require(RemeshOptions{}.surfaces == Surfaces::facets, "the default surfaces");
}

}  // namespace

int main() try { cut_at_a_level(solve_in_time()); } catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
