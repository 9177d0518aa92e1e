#include "mmg_c/handles.hpp"

using namespace anisotet::mmg;

int MMG3D_Set_corner(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.points.at(position).tag |= kCornerBit; });
}

int MMG3D_Unset_corner(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.points.at(position).tag &= ~kCornerBit; });
}

int MMG3D_Set_requiredVertex(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.points.at(position).tag |= kRequiredBit; });
}

int MMG3D_Unset_requiredVertex(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.points.at(position).tag &= ~kRequiredBit; });
}

int MMG3D_Set_ridge(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) { own.edges.at(position).tag |= kRidgeBit; });
}

int MMG3D_Unset_ridge(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.edges.at(position).tag &= ~kRidgeBit; });
}

int MMG3D_Set_requiredEdge(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.edges.at(position).tag |= kRequiredBit; });
}

int MMG3D_Unset_requiredEdge(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.edges.at(position).tag &= ~kRequiredBit; });
}

int MMG3D_Set_requiredTriangle(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.triangles.at(position).tag |= kRequiredBit; });
}

int MMG3D_Unset_requiredTriangle(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.triangles.at(position).tag &= ~kRequiredBit; });
}

int MMG3D_Set_requiredTetrahedron(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.tets.at(position).tag |= kRequiredBit; });
}

int MMG3D_Unset_requiredTetrahedron(MMG5_pMesh mesh, MMG5_int position) {
  return on_mesh(__func__, mesh,
                 [&](MeshHandle& own) { own.tets.at(position).tag &= ~kRequiredBit; });
}

int MMG3D_Set_requiredTriangles(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    for (MMG5_int i = 0; i < count; ++i)
      own.triangles.at(needed(positions, count)[i]).tag |= kRequiredBit;
  });
}

int MMG3D_Set_requiredTetrahedra(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    for (MMG5_int i = 0; i < count; ++i)
      own.tets.at(needed(positions, count)[i]).tag |= kRequiredBit;
  });
}

int MMG3D_Unset_requiredTriangles(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    for (MMG5_int i = 0; i < count; ++i)
      own.triangles.at(needed(positions, count)[i]).tag &= ~kRequiredBit;
  });
}

int MMG3D_Unset_requiredTetrahedra(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count) {
  return on_mesh(__func__, mesh, [&](MeshHandle& own) {
    for (MMG5_int i = 0; i < count; ++i)
      own.tets.at(needed(positions, count)[i]).tag &= ~kRequiredBit;
  });
}
