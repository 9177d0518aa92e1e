#include "discrete/cases.hpp"

#include <numbers>
#include <random>
#include <set>

#include "anisotet/error.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/box.hpp"

namespace anisotet::fem_cases {

using std::numbers::pi;

Mesh cube(int cells) { return box_mesh({.cells = {cells, cells, cells}, .holes = {}}); }

Mesh cube_with_hole(int cells) {
  return box_mesh({.cells = {cells, cells, cells}, .holes = {{{0.4, 0.4, 0.4}, {0.6, 0.6, 0.6}}}});
}

Mesh shaken_cube(int cells, unsigned seed) {
  Mesh mesh = cube(cells);
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-0.15 / cells, 0.15 / cells);
  for (Vec3& p : mesh.points) {
    for (double* x : {&p.x, &p.y, &p.z}) {
      if (*x != 0 && *x != 0.5 && *x != 1) *x += shift(random);
    }
  }
  return mesh;
}

void set_region(Mesh& mesh, int region, const Where& where) {
  for (std::size_t t = 0; t < mesh.tets.size(); ++t) {
    if (where(centroid(corners(mesh, mesh.tets[t])))) mesh.regions[t] = region;
  }
}

void tag_inner_faces(Mesh& mesh, int tag, const Where& where) {
  const std::vector<Tet> across = tet_neighbours(mesh);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Triangle face = face_of(mesh.tets[t], k);
      if (across[t][k] < t || !std::ranges::all_of(corners(mesh, face), where)) continue;
      mesh.triangles.push_back(face);
      mesh.triangle_tags.push_back(tag);
    }
  }
}

void tag_edges(Mesh& mesh, int tag, const Where& where) {
  std::set<Edge> edges;
  for (const Tet& tet : mesh.tets) {
    for (const auto& [a, b] : kTetEdges) {
      const Edge edge{std::min(tet[a], tet[b]), std::max(tet[a], tet[b])};
      if (std::ranges::all_of(corners(mesh, edge), where)) edges.insert(edge);
    }
  }
  mesh.edges.insert(mesh.edges.end(), edges.begin(), edges.end());
  mesh.edge_tags.resize(mesh.edges.size(), tag);
}

Sym3 turned(double phi, double theta, const Vec3& eigenvalues) {
  const double sp = std::sin(phi), cp = std::cos(phi), st = std::sin(theta), ct = std::cos(theta);
  return eigenvalues.x * outer({sp * ct, sp * st, cp}) + eigenvalues.y * outer({-st, ct, 0}) +
         eigenvalues.z * outer({cp * ct, cp * st, -sp});
}

Surface given(double value) { return {.kind = Surface::Kind::value, .value = {value}}; }
Surface given(const Function& value) { return {.kind = Surface::Kind::value, .value = {value}}; }
Surface inflow(double value) { return given_inflow(value); }
Surface robin(double coefficient, const Function& value) {
  return robin_condition(coefficient, value);
}
Surface well(int number, double rate) {
  return {.kind = Surface::Kind::total_rate, .value = {rate}, .well = number};
}

Problem uniform(const Sym3& diffusion) {
  Problem problem;
  problem.materials[1] = {{diffusion}};
  return problem;
}

void give_all_round(Problem& problem, const Function& u) {
  for (int tag = kXmin; tag <= kZmax; ++tag) problem.surfaces[tag] = given(u);
  problem.exact = {u};
}

Problem bump() {
  const Sym3 d = turned(-pi / 4, 5 * pi / 6, {100, 10, 1});
  const auto peak = [](double x, double y) { return std::exp(1 - 100 * (x * x + y * y)); };
  Problem problem = uniform(d);
  problem.materials[1].source = [=](const Vec3& p) {
    const double x = p.x - 0.5, y = p.y - 0.5;
    const double curvature =
        d.xx * (4e4 * x * x - 200) + d.yy * (4e4 * y * y - 200) + 8e4 * d.xy * x * y;
    return -peak(x, y) * curvature - 2 * d.zz;
  };
  give_all_round(problem, [=](const Vec3& p) { return peak(p.x - 0.5, p.y - 0.5) + p.z * p.z; });
  return problem;
}

Problem hole(const Sym3& diffusion) {
  Problem problem = uniform(diffusion);
  for (int tag = kXmin; tag <= kZmax; ++tag) problem.surfaces[tag] = given(0.0);
  problem.surfaces[kHole] = given(4);
  return problem;
}

Problem hole(int number) {
  return hole(turned(pi / 4, number == 2 ? 3 * pi / 4 : pi / 4,
                     number == 3 ? Vec3{1000, 1, 1} : Vec3{100, 10, 10}));
}

double largest_error(const Mesh& mesh, const Solution& solution, const Function& exact) {
  double largest = 0;
  for (std::size_t v = 0; v < mesh.points.size(); ++v) {
    const double error = std::abs(solution.u[v] - exact(mesh.points[v]));
    if (!(error <= largest)) largest = std::isnan(error) ? kInfinity : error;
  }
  return largest;
}

std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

}  // namespace anisotet::fem_cases
