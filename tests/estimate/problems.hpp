#pragma once

#include "discrete/barriers.hpp"
#include "estimate/estimator.hpp"
#include "mesh/box.hpp"

namespace anisotet::estimate_cases {

enum Tag { kXmin = 1, kXmax, kYmin, kYmax, kZmin, kZmax, kFree, kInner };

inline Surface held_at(double value) { return {Surface::Kind::value, {value}}; }

struct Posed {
  Mesh mesh;
  Problem problem;
};

/// A cube with electrodes around two opposite edges. A quarter turn maps them onto its sealed
/// parts, and so the flow is exactly one.
inline Posed electrodes(int cells) {
  Posed posed{box_mesh({.cells = {cells, cells, 2}, .holes = {}}), {}};
  for (std::size_t t = 0; t < posed.mesh.triangles.size(); ++t) {
    const Vec3 p = centroid(corners(posed.mesh, posed.mesh.triangles[t]));
    int& tag = posed.mesh.triangle_tags[t];
    if (tag > kYmax) continue;
    tag = p.x < 0.5 && p.y < 0.5 ? kXmin : p.x > 0.5 && p.y > 0.5 ? kXmax : kFree;
  }
  posed.problem.materials[1].diffusion.constant = diagonal(1, 1, 30);
  posed.problem.surfaces = {{kXmin, held_at(1)}, {kXmax, held_at(0)}};
  return posed;
}

/// A unit cube with a drop of one along x, and the inner faces that pass the test tagged.
inline Posed cube_with_sheet(int cells, const std::function<bool(const Vec3&)>& in_sheet) {
  Posed posed{box_mesh({.cells = {cells, cells, cells}, .holes = {}}), {}};
  Mesh& mesh = posed.mesh;
  const std::vector<Tet> across = tet_neighbours(mesh);
  for (Index t = 0; t < std::ssize(mesh.tets); ++t) {
    for (int k = 0; k < 4; ++k) {
      const Triangle face = face_of(mesh.tets[t], k);
      if (across[t][k] < t || !std::ranges::all_of(corners(mesh, face), in_sheet)) continue;
      mesh.triangles.push_back(face);
      mesh.triangle_tags.push_back(kInner);
    }
  }
  posed.problem.materials[1].diffusion.constant = isotropic(1);
  posed.problem.surfaces = {{kXmin, held_at(1)}, {kXmax, held_at(0)}};
  return posed;
}

inline SolverOptions of_order(int order) {
  SolverOptions options;
  options.order = order;
  return options;
}

inline Goal rate_through(int tag) { return {Goal::Kind::rate, kOutflowGroup, "", {{tag}, {}}}; }
inline Goal probe_at(const Vec3& p) { return {Goal::Kind::probe, kProbeGroup, "", {}, 0, {p}}; }

inline ErrorEstimate estimate_of(const Posed& posed, int order, const std::vector<Goal>& goals) {
  DiffusionSolver solver(posed.mesh, posed.problem, of_order(order));
  const Solution solution = solver.solve({}, false);
  return Estimator(solver, goals).judge(solution);
}

}  // namespace anisotet::estimate_cases
