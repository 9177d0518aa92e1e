/* Calls the installed library as programs that are written for Mmg do. */
#include <math.h>
#include <mmg/libmmg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) check(holds, #holds, __LINE__)

static void check(int holds, const char* text, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s fails; %s\n", line, text, anisotet_mmg_message());
  exit(1);
}

static void set_cube(MMG5_pMesh mesh) {
  const MMG5_int tets[] = {1, 2, 3, 5, 2, 4, 3, 8, 2, 5, 6, 8, 3, 5, 8, 7, 2, 3, 5, 8};
  const MMG5_int regions[] = {7, 7, 7, 7, 7};
  CHECK(MMG3D_Set_meshSize(mesh, 8, 5, 0, 2, 0, 0));
  for (int k = 0; k < 8; ++k)
    CHECK(MMG3D_Set_vertex(mesh, k & 1, k >> 1 & 1, k >> 2, 101 + k, k + 1));
  CHECK(MMG3D_Set_tetrahedra(mesh, tets, regions));
  CHECK(MMG3D_Set_triangle(mesh, 1, 3, 2, 4, 1) && MMG3D_Set_triangle(mesh, 2, 3, 4, 4, 2));
}

static double volume_of(MMG5_pMesh mesh, MMG5_int region) {
  MMG5_int vertices, tets, v[4], ref;
  CHECK(MMG3D_Get_meshSize(mesh, &vertices, &tets, NULL, NULL, NULL, NULL));
  double* x = malloc(3 * (size_t)vertices * sizeof(double));
  CHECK(MMG3D_Get_vertices(mesh, x, NULL, NULL, NULL));
  double total = 0;
  for (MMG5_int t = 0; t < tets; ++t) {
    CHECK(MMG3D_Get_tetrahedron(mesh, v, v + 1, v + 2, v + 3, &ref, NULL));
    double e[3][3], six = 0;
    for (int k = 0; k < 9; ++k)
      e[k / 3][k % 3] = x[3 * v[k / 3 + 1] - 3 + k % 3] - x[3 * v[0] - 3 + k % 3];
    for (int k = 0; k < 3; ++k)
      six +=
          e[0][k] * (e[1][(k + 1) % 3] * e[2][(k + 2) % 3] - e[1][(k + 2) % 3] * e[2][(k + 1) % 3]);
    CHECK(six > 0);
    if (ref == region) total += six / 6;
  }
  free(x);
  return total;
}

/* As Gmsh does: one handle again and again, with the vertices known by their references. */
static void adapt_repeatedly(MMG5_pMesh mesh, MMG5_pSol metric) {
  set_cube(mesh);
  CHECK(MMG3D_Set_solSize(mesh, metric, MMG5_Vertex, 8, MMG5_Tensor));
  for (int call = 0; call < 3; ++call) {
    int corners = 0;
    for (MMG5_int k = 1; k <= mesh->np; ++k) {
      double x, y, z;
      MMG5_int ref;
      CHECK(MMG3D_Get_vertex(mesh, &x, &y, &z, &ref, NULL, NULL));
      CHECK(ref == 0 || ref == 101 + x + 2 * y + 4 * z);
      corners += ref != 0;
      CHECK(MMG3D_Set_tensorSol(metric, 400, 0, 0, 25, 0, 25, k));
    }
    CHECK(corners == 8);
    CHECK(MMG3D_mmg3dlib(mesh, metric) == MMG5_SUCCESS);
  }
  /* Regular elements of these sizes would number 20 * 5 * 5 * sqrt 72. */
  CHECK(fabs(mesh->ne / (500 * sqrt(72)) - 1) < 0.3);
  CHECK(fabs(volume_of(mesh, 7) - 1) < 1e-12);
  double xx, xy, zz;
  CHECK(MMG3D_Get_tensorSol(metric, &xx, &xy, NULL, NULL, NULL, &zz));
  CHECK(fabs(xx - 400) + fabs(xy) + fabs(zz - 25) < 1e-6);
  MMG5_int tet;
  MMG5_int across[4];
  int face;
  CHECK(MMG3D_Get_tetFromTria(mesh, 1, &tet, &face) && MMG3D_Get_adjaTet(mesh, tet, across));
  CHECK(across[face] == 0);
}

static void cut_twice(MMG5_pMesh mesh, MMG5_pSol level) {
  set_cube(mesh);
  CHECK(MMG3D_Set_iparameter(mesh, level, MMG3D_IPARAM_iso, 1));
  CHECK(MMG3D_Get_iparameter(mesh, MMG3D_IPARAM_iso) == 1);
  CHECK(MMG3D_Set_dparameter(mesh, level, MMG3D_DPARAM_hmax, 0.25));
  for (int call = 1; call <= 2; ++call) {
    CHECK(MMG3D_Set_solSize(mesh, level, MMG5_Vertex, mesh->np, MMG5_Scalar));
    for (MMG5_int k = 1; k <= mesh->np; ++k)
      CHECK(MMG3D_Set_scalarSol(level, mesh->point[k].c[0], k));
    CHECK(MMG3D_Set_dparameter(mesh, level, MMG3D_DPARAM_ls, 0.3 * call));
    CHECK(MMG3D_mmg3dls(mesh, level, NULL) == MMG5_SUCCESS);
    CHECK(fabs(volume_of(mesh, 3) - 0.3 * call) < 1e-9 &&
          fabs(volume_of(mesh, 2) - 1 + 0.3 * call) < 1e-9);
  }
  MMG3D_Init_parameters(mesh);
}

void mmg3d_savemesh_(MMG5_pMesh*, const char*, const int*, int*);
void mmg3d_get_meshsize_(MMG5_pMesh*, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*,
                         MMG5_int*, int*);

static void save_from_fortran_and_load(MMG5_pMesh mesh, MMG5_pSol sol) {
  const int length = 11;
  int done = 0;
  MMG5_int tets = 0;
  mmg3d_savemesh_(&mesh, "cut.mesh   and more", &length, &done);
  CHECK(done == 1 && MMG3D_saveSol(mesh, sol, "cut"));
  mmg3d_get_meshsize_(&mesh, NULL, &tets, NULL, NULL, NULL, NULL, &done);
  set_cube(mesh);
  CHECK(MMG3D_loadMesh(mesh, "cut") == 1 && MMG3D_loadSol(mesh, sol, "cut.mesh") == 1);
  CHECK(done == 1 && mesh->ne == tets && sol->np == mesh->np);
  CHECK(MMG3D_loadMesh(mesh, "missing.mesh") == 0);
}

static void fail_without_harm(MMG5_pMesh mesh, MMG5_pSol metric) {
  CHECK(!MMG3D_Set_meshSize(mesh, 6, 0, 1, 0, 0, 0) && strstr(anisotet_mmg_message(), "prisms"));
  CHECK(!MMG3D_Set_iparameter(mesh, metric, MMG3D_IPARAM_lag, 1) &&
        strstr(anisotet_mmg_message(), "Lagrangian"));
  CHECK(!MMG2D_Set_meshSize(mesh, 3, 1, 0, 0) &&
        strstr(anisotet_mmg_message(), "MMG2D_Set_meshSize"));
  set_cube(mesh);
  CHECK(!MMG3D_Set_vertex(mesh, 0, 0, 0, 0, 9) && !MMG3D_Set_vertex(NULL, 0, 0, 0, 0, 1));
  CHECK(!MMG3D_Set_tetrahedron(mesh, 9, 2, 3, 5, 0, 1));
  CHECK(MMG3D_Set_solSize(mesh, metric, MMG5_Vertex, 8, MMG5_Scalar));
  CHECK(!MMG3D_Set_tensorSol(metric, 1, 0, 0, 1, 0, 1, 1));
  CHECK(MMG3D_mmg3dlib(mesh, metric) == MMG5_STRONGFAILURE &&
        strstr(anisotet_mmg_message(), "size"));
  CHECK(mesh->np == 8 && mesh->ne == 5);
}

int main(void) {
  MMG5_pMesh mesh = NULL;
  MMG5_pSol metric = NULL, level = NULL;
  CHECK(MMG3D_Init_mesh(MMG5_ARG_start, MMG5_ARG_ppMesh, &mesh, MMG5_ARG_ppMet, &metric,
                        MMG5_ARG_ppLs, &level, MMG5_ARG_end));
  adapt_repeatedly(mesh, metric);
  cut_twice(mesh, level);
  save_from_fortran_and_load(mesh, level);
  fail_without_harm(mesh, metric);
  CHECK(MMG3D_Free_all(MMG5_ARG_start, MMG5_ARG_ppMesh, &mesh, MMG5_ARG_ppMet, &metric,
                       MMG5_ARG_ppLs, &level, MMG5_ARG_end));
  CHECK(mesh == NULL && metric == NULL);
  return 0;
}
