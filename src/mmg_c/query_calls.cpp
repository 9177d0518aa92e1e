#include <numbers>

#include "core/sym3.hpp"
#include "mesh/adjacency.hpp"
#include "mesh/validate.hpp"
#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

void find_adjacency(MeshHandle& own) {
  if (!own.across.empty()) return;
  const Mesh mesh = own.to_mesh();
  require_consistent_arrays(mesh);
  if (std::ssize(mesh.triangles) != own.nt) throw InputError("some triangles have not been set");
  const Rows balls = tets_at_listed(mesh, mesh.triangles);
  own.holders.clear();
  for (const Triangle& triangle : mesh.triangles) {
    const TetFace side = find_face(mesh, balls, triangle);
    own.holders.push_back({side.tet, side.face});
  }
  own.across = tet_neighbours(mesh);
}

TetFace holder_of(MeshHandle& own, MMG5_int triangle) {
  own.triangles.at(triangle);
  find_adjacency(own);
  const auto [tet, face] = own.holders[triangle - 1];
  if (tet == kNone) throw InputError("no tetrahedron has that triangle");
  return {tet, face};
}

double quality_of(MeshHandle& own, MMG5_pSol metric, const MMG5_Tetra& tet) {
  const bool has_tensors = metric && metric->np > 0 && metric->size == 6;
  Sym3 mean = has_tensors ? Sym3{} : isotropic(1);
  std::array<Vec3, 4> p;
  for (int k = 0; k < 4; ++k) {
    const double* c = own.points.at(tet.v[k]).c;
    p[k] = {c[0], c[1], c[2]};
    if (!has_tensors) continue;
    const double* m = handle(metric).row(tet.v[k], 6);
    mean = mean + 0.25 * Sym3{m[0], m[1], m[2], m[3], m[4], m[5]};
  }
  double squares = 0;
  for (const auto& [i, j] : kTetEdges) squares += quadratic(mean, p[j] - p[i]);
  if (!(squares > 0 && determinant(mean) > 0)) return 0;
  // Either way round will do, since a remeshing turns the elements as it needs them.
  return 72 * std::numbers::sqrt3 * std::abs(volume(p)) * std::sqrt(determinant(mean)) /
         std::pow(squares, 1.5);
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

double MMG3D_Get_tetrahedronQuality(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_int position) {
  double quality = 0;
  on_mesh(__func__, mesh,
          [&](MeshHandle& own) { quality = quality_of(own, metric, own.tets.at(position)); });
  return quality;
}

int MMG3D_Get_tetFromTria(MMG5_pMesh mesh, MMG5_int triangle, MMG5_int* tetrahedron, int* face) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    const anisotet::TetFace holder = holder_of(own, triangle);
    give(tetrahedron, holder.tet + 1);
    give(face, holder.face);
  });
}

int MMG3D_Get_tetsFromTria(MMG5_pMesh mesh, MMG5_int triangle, MMG5_int* two_tetrahedra,
                           int* two_faces) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    const auto [first, face] = holder_of(own, triangle);
    const anisotet::Index second = own.across[first][face];
    const auto back = second == anisotet::kNone ? 0
                                                : std::ranges::find(own.across[second], first) -
                                                      own.across[second].begin();
    std::ranges::copy(std::array{first + 1, second + 1}, needed(two_tetrahedra, 2));
    std::ranges::copy(std::array{face, int(back)}, needed(two_faces, 2));
  });
}

int MMG3D_Get_adjaTet(MMG5_pMesh mesh, MMG5_int tetrahedron, MMG5_int* four_neighbours) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    own.tets.at(tetrahedron);
    find_adjacency(own);
    for (int k = 0; k < 4; ++k) needed(four_neighbours, 4)[k] = own.across[tetrahedron - 1][k] + 1;
  });
}

int MMG3D_Chk_meshData(MMG5_pMesh mesh, MMG5_pSol sol) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    if (own.ne == 0) throw anisotet::InputError("the mesh has no tetrahedra");
    anisotet::require_consistent_arrays(own.to_mesh());
    if (sol && sol->np != 0 && sol->np != own.np)
      throw anisotet::InputError("the solution and the mesh differ in their numbers of vertices");
  });
}
