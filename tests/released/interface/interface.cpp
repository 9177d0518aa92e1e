// Names all that the public headers of 0.1.0 declare. Structs are filled by position, since
// callers may do that, and so members can only be added at the end.

#include <anisotet/error.hpp>
#include <anisotet/io.hpp>
#include <anisotet/mesh.hpp>
#include <anisotet/remesh.hpp>
#include <anisotet/solve.hpp>

#include <cmath>
#include <iostream>
#include <type_traits>

namespace {

using namespace anisotet;

static_assert(std::is_base_of_v<std::runtime_error, Error> && std::is_base_of_v<Error, InputError>);
static_assert(std::is_same_v<Index, std::int32_t>);

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

Mesh cube() {
  return {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}},
          {Tet{0, 1, 2, 4}, {1, 3, 2, 7}, {1, 4, 5, 7}, {2, 4, 7, 6}, {1, 2, 4, 7}},
          {1, 1, 1, 1, 1},
          {Triangle{0, 2, 1}},
          {3},
          {Edge{0, 1}},
          {5},
          Mesh::Required{{0}, {}, {}, {}},
          {Group{2, 3, "floor", {3}}},
          {Field{"u", 1, {0, 1, 1, 2, 1, 2, 2, 4}}},
          {}};
}

void use_the_remesher() {
  int calls = 0;
  const SizeLimits limits{0.01, 1.0, 2.0, 10.0};
  const RemeshOptions options{
      400, limits, 40, 0.01, false, {}, {}, 1, [&](std::string_view, double) { ++calls; }};
  const std::vector<Sym3> metric =
      metric_from_field(cube(), cube().point_fields[0].values, options.elements, options.limits);
  for (const RemeshResult& result :
       {remesh(cube(), metric, options), remesh(cube(), options),
        remesh_to_size(cube(), 0.3, options), remesh_to_field(cube(), "u", options)}) {
    const Quality& q = result.quality;
    require(result.mesh.tets.size() > 300 && result.mesh.tets.size() < 500, "the count");
    require(result.metric.size() == result.mesh.points.size(), "a tensor for each vertex");
    require(q.quality_min <= q.quality_mean && q.length_min <= q.length_max && q.unit_edges <= 1 &&
                q.q_ali_l2 <= q.q_ali_max && q.q_eq_l2 <= q.q_eq_max,
            "the measures");
    require(quality(result.mesh, result.metric).quality_mean > 0.5, "the quality");
  }
  require(calls > 0 && quality(cube()).quality_min > 0, "progress");
}

void use_files() {
  const std::vector<Sym3> metric(8, Sym3{4, 1, 0, 3, 0, 2});
  require(write_mesh("cube.vtu", cube()).empty(), "no warning");
  write_metric("sizes.sol", metric);
  const MeshFile file = read_mesh("cube.vtu", "sizes.sol");
  require(file.mesh.points == cube().points && file.metric == metric && file.warnings.empty(),
          "the same mesh and metric");
}

void use_the_solver() {
  const SolveOptions options{{"mesh.box.cells=3"}, "out", "out.mesh", 1, {}};
  const SolveResult result = solve_text(R"(
    material = [{ diffusion = 1 }]
    boundary = [{ on = "all", value = "x" }]
    probe = [{ name = "p", at = [0.25, 0.5, 0.5] }])",
                                        options, ".");
  const ProbeValues& probe = result.probes.at(0);
  require(probe.name == "p" && probe.distance[0] == 0 && probe.points[0] == Vec3{0.25, 0.5, 0.5},
          "the probe");
  require(std::abs(probe.u[0] - 0.25) < 1e-10 && result.u.size() == result.mesh.points.size(), "u");
  require(!result.summary.empty() && result.warnings.empty(), "the summary");
  try {
    solve("absent.toml");
  } catch (const InputError&) {
    return;
  }
  require(false, "an InputError");
}

}  // namespace

int main() try {
  use_the_remesher();
  use_files();
  use_the_solver();
} catch (const std::exception& error) {
  std::cerr << "no longer holds: " << error.what() << '\n';
  return 1;
}
