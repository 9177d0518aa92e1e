/* All of Mmg's C interface that anisotet has: that for volumes.

   PETSc and FreeFEM also call Mmg's remeshers of planes and surfaces, from the same files. Those
   calls are declared so that such files build, and each fails with a message that names it. */
#ifndef ANISOTET_MMG_H
#define ANISOTET_MMG_H

#include "mmg3d/libmmg3d.h"

#ifdef __cplusplus
extern "C" {
#endif

enum MMG2D_Param {
  MMG2D_IPARAM_verbose,
  MMG2D_IPARAM_noinsert,
  MMG2D_IPARAM_noswap,
  MMG2D_IPARAM_nomove,
  MMG2D_IPARAM_nosurf,
  MMG2D_DPARAM_hgrad,
  MMG2D_DPARAM_hausd,
};

enum MMGS_Param {
  MMGS_IPARAM_verbose,
  MMGS_IPARAM_mem,
  MMGS_IPARAM_debug,
  MMGS_IPARAM_angle,
  MMGS_IPARAM_iso,
  MMGS_IPARAM_keepRef,
  MMGS_IPARAM_optim,
  MMGS_IPARAM_noinsert,
  MMGS_IPARAM_noswap,
  MMGS_IPARAM_nomove,
  MMGS_IPARAM_nreg,
  MMGS_IPARAM_renum,
  MMGS_IPARAM_numberOfLocalParam,
  MMGS_DPARAM_angleDetection,
  MMGS_DPARAM_hmin,
  MMGS_DPARAM_hmax,
  MMGS_DPARAM_hsiz,
  MMGS_DPARAM_hausd,
  MMGS_DPARAM_hgrad,
  MMGS_DPARAM_ls,
};

/* clang-format off */
#define ANISOTET_MMG_REFUSED_CALLS(CALL) \
  CALL(MMG2D_Init_mesh, int, 0) \
  CALL(MMG2D_Free_all, int, 0) \
  CALL(MMG2D_Set_iparameter, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_dparameter, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_meshSize, MMG5_pMesh, 0) \
  CALL(MMG2D_Get_meshSize, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_vertices, MMG5_pMesh, 0) \
  CALL(MMG2D_Get_vertices, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_triangles, MMG5_pMesh, 0) \
  CALL(MMG2D_Get_triangles, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_edges, MMG5_pMesh, 0) \
  CALL(MMG2D_Get_edges, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_solSize, MMG5_pMesh, 0) \
  CALL(MMG2D_Set_tensorSols, MMG5_pSol, 0) \
  CALL(MMGS_Init_mesh, int, 0) \
  CALL(MMGS_Free_all, int, 0) \
  CALL(MMGS_Set_iparameter, MMG5_pMesh, 0) \
  CALL(MMGS_Set_dparameter, MMG5_pMesh, 0) \
  CALL(MMGS_Get_iparameter, MMG5_pMesh, 0) \
  CALL(MMGS_Set_meshSize, MMG5_pMesh, 0) \
  CALL(MMGS_Get_meshSize, MMG5_pMesh, 0) \
  CALL(MMGS_Set_vertex, MMG5_pMesh, 0) \
  CALL(MMGS_Get_vertex, MMG5_pMesh, 0) \
  CALL(MMGS_Set_triangle, MMG5_pMesh, 0) \
  CALL(MMGS_Get_triangle, MMG5_pMesh, 0) \
  CALL(MMGS_Set_edge, MMG5_pMesh, 0) \
  CALL(MMGS_Get_edge, MMG5_pMesh, 0) \
  CALL(MMGS_Set_requiredEdge, MMG5_pMesh, 0) \
  CALL(MMGS_Set_requiredTriangle, MMG5_pMesh, 0) \
  CALL(MMGS_Set_solSize, MMG5_pMesh, 0) \
  CALL(MMGS_Set_scalarSols, MMG5_pSol, 0) \
  CALL(MMGS_Set_tensorSol, MMG5_pSol, 0) \
  CALL(MMGS_Set_localParameter, MMG5_pMesh, 0) \
  CALL(MMG2D_mmg2dlib, MMG5_pMesh, MMG5_STRONGFAILURE) \
  CALL(MMGS_mmgslib, MMG5_pMesh, MMG5_STRONGFAILURE) \
  CALL(MMGS_mmgsls, MMG5_pMesh, MMG5_STRONGFAILURE)
/* clang-format on */

#define ANISOTET_MMG_DECLARE(name, First, failure) int name(First, ...);
ANISOTET_MMG_REFUSED_CALLS(ANISOTET_MMG_DECLARE)
#undef ANISOTET_MMG_DECLARE

#ifdef __cplusplus
}
#endif

#endif
