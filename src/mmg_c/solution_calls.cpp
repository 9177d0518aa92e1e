#include <algorithm>

#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

/// By MMG5_type.
constexpr std::array kWidthOfType{0, 1, 3, 6};

void set_rows(SolHandle& sol, const double* values, int width) {
  std::copy_n(needed(values, sol.np), std::size_t(sol.np) * width, sol.row(1, width));
}

void get_rows(SolHandle& sol, double* values, int width) {
  std::copy_n(sol.row(1, width), std::size_t(sol.np) * width, needed(values, sol.np));
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

int MMG3D_Set_solSize(MMG5_pMesh mesh, MMG5_pSol sol, int entity, MMG5_int count, int type) {
  return on_mesh(__func__, mesh, [&](MeshHandle&) {
    if (entity != MMG5_Vertex || count < 0 || type < MMG5_Scalar || type > MMG5_Tensor)
      throw anisotet::InputError("give MMG5_Vertex, their count, and MMG5_Scalar or MMG5_Tensor");
    handle(sol).resize(count, kWidthOfType[type]);
  });
}

int MMG3D_Get_solSize(MMG5_pMesh mesh, MMG5_pSol sol, int* entity, MMG5_int* count, int* type) {
  return on_mesh(__func__, mesh, [&](MeshHandle&) {
    give(entity, MMG5_Vertex);
    give(count, handle(sol).np);
    give(type, std::ranges::find(kWidthOfType, sol->size) - kWidthOfType.begin());
  });
}

void MMG3D_Free_solutions(MMG5_pMesh /*mesh*/, MMG5_pSol sol) {
  if (sol) on_sol(__func__, sol, [](SolHandle& own) { own.resize(0, 1); });
}

int MMG3D_Set_scalarSol(MMG5_pSol sol, double value, MMG5_int position) {
  return on_sol(__func__, sol, [&](SolHandle& own) { *own.row(position, 1) = value; });
}

int MMG3D_Set_scalarSols(MMG5_pSol sol, const double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { set_rows(own, values, 1); });
}

int MMG3D_Get_scalarSol(MMG5_pSol sol, double* value) {
  return on_sol(__func__, sol, [&](SolHandle& own) { give(value, *own.next_row(1)); });
}

int MMG3D_Get_scalarSols(MMG5_pSol sol, double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { get_rows(own, values, 1); });
}

int MMG3D_Set_vectorSol(MMG5_pSol sol, double x, double y, double z, MMG5_int position) {
  return on_sol(__func__, sol, [&](SolHandle& own) {
    std::ranges::copy(std::array{x, y, z}, own.row(position, 3));
  });
}

int MMG3D_Set_vectorSols(MMG5_pSol sol, const double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { set_rows(own, values, 3); });
}

int MMG3D_Get_vectorSol(MMG5_pSol sol, double* x, double* y, double* z) {
  return on_sol(__func__, sol, [&](SolHandle& own) {
    const double* row = own.next_row(3);
    for (double* place : {x, y, z}) give(place, *row++);
  });
}

int MMG3D_Get_vectorSols(MMG5_pSol sol, double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { get_rows(own, values, 3); });
}

int MMG3D_Set_tensorSol(MMG5_pSol sol, double m11, double m12, double m13, double m22, double m23,
                        double m33, MMG5_int position) {
  return on_sol(__func__, sol, [&](SolHandle& own) {
    std::ranges::copy(std::array{m11, m12, m13, m22, m23, m33}, own.row(position, 6));
  });
}

int MMG3D_Set_tensorSols(MMG5_pSol sol, const double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { set_rows(own, values, 6); });
}

int MMG3D_Get_tensorSol(MMG5_pSol sol, double* m11, double* m12, double* m13, double* m22,
                        double* m23, double* m33) {
  return on_sol(__func__, sol, [&](SolHandle& own) {
    const double* row = own.next_row(6);
    for (double* place : {m11, m12, m13, m22, m23, m33}) give(place, *row++);
  });
}

int MMG3D_Get_tensorSols(MMG5_pSol sol, double* values) {
  return on_sol(__func__, sol, [&](SolHandle& own) { get_rows(own, values, 6); });
}
