/* Calls of Mmg's remesher of plane meshes, so that files which also remesh volumes build.
   Each fails with a message that names it. */
#ifndef ANISOTET_MMG2D_H
#define ANISOTET_MMG2D_H

#include "../common/libmmgtypes.h"

#ifdef __cplusplus
extern "C" {
#endif

enum MMG2D_Param {
  MMG2D_IPARAM_verbose,
  MMG2D_IPARAM_mem,
  MMG2D_IPARAM_debug,
  MMG2D_IPARAM_angle,
  MMG2D_IPARAM_iso,
  MMG2D_IPARAM_isosurf,
  MMG2D_IPARAM_opnbdy,
  MMG2D_IPARAM_lag,
  MMG2D_IPARAM_3dMedit,
  MMG2D_IPARAM_optim,
  MMG2D_IPARAM_noinsert,
  MMG2D_IPARAM_noswap,
  MMG2D_IPARAM_nomove,
  MMG2D_IPARAM_nosurf,
  MMG2D_IPARAM_nreg,
  MMG2D_IPARAM_xreg,
  MMG2D_IPARAM_numsubdomain,
  MMG2D_IPARAM_numberOfLocalParam,
  MMG2D_IPARAM_numberOfLSBaseReferences,
  MMG2D_IPARAM_numberOfMat,
  MMG2D_IPARAM_anisosize,
  MMG2D_IPARAM_nosizreq,
  MMG2D_IPARAM_nofem,
  MMG2D_IPARAM_isoref,
  MMG2D_DPARAM_angleDetection,
  MMG2D_DPARAM_hmin,
  MMG2D_DPARAM_hmax,
  MMG2D_DPARAM_hsiz,
  MMG2D_DPARAM_hausd,
  MMG2D_DPARAM_hgrad,
  MMG2D_DPARAM_hgradreq,
  MMG2D_DPARAM_ls,
  MMG2D_DPARAM_xreg,
  MMG2D_DPARAM_rmc,
};

int MMG2D_Init_mesh(int start, ...);
int MMG2D_Free_all(int start, ...);

/* The name in C, that in Fortran, the result and the parameters. */
/* clang-format off */
#define ANISOTET_MMG2D_CALLS(CALL) \
  CALL(MMG2D_Set_iparameter, mmg2d_set_iparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int)) \
  CALL(MMG2D_Set_dparameter, mmg2d_set_dparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, double)) \
  CALL(MMG2D_Set_localParameter, mmg2d_set_localparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int, double, double, double)) \
  CALL(MMG2D_Set_meshSize, mmg2d_set_meshsize_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMG2D_Get_meshSize, mmg2d_get_meshsize_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*)) \
  CALL(MMG2D_Set_vertex, mmg2d_set_vertex_, 0, (MMG5_pMesh, double, double, MMG5_int, MMG5_int)) \
  CALL(MMG2D_Get_vertex, mmg2d_get_vertex_, 0, (MMG5_pMesh, double*, double*, MMG5_int*, int*, int*)) \
  CALL(MMG2D_Set_vertices, mmg2d_set_vertices_, 0, (MMG5_pMesh, const double*, const MMG5_int*)) \
  CALL(MMG2D_Get_vertices, mmg2d_get_vertices_, 0, (MMG5_pMesh, double*, MMG5_int*, int*, int*)) \
  CALL(MMG2D_Set_triangle, mmg2d_set_triangle_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMG2D_Get_triangle, mmg2d_get_triangle_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, int*)) \
  CALL(MMG2D_Set_triangles, mmg2d_set_triangles_, 0, (MMG5_pMesh, const MMG5_int*, const MMG5_int*)) \
  CALL(MMG2D_Get_triangles, mmg2d_get_triangles_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, int*)) \
  CALL(MMG2D_Set_edge, mmg2d_set_edge_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMG2D_Get_edge, mmg2d_get_edge_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, int*, int*)) \
  CALL(MMG2D_Set_edges, mmg2d_set_edges_, 0, (MMG5_pMesh, const MMG5_int*, const MMG5_int*)) \
  CALL(MMG2D_Get_edges, mmg2d_get_edges_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, int*, int*)) \
  CALL(MMG2D_Set_requiredVertex, mmg2d_set_requiredvertex_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMG2D_Set_requiredEdge, mmg2d_set_requirededge_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMG2D_Set_requiredTriangle, mmg2d_set_requiredtriangle_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMG2D_Set_solSize, mmg2d_set_solsize_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int, int)) \
  CALL(MMG2D_Set_scalarSol, mmg2d_set_scalarsol_, 0, (MMG5_pSol, double, MMG5_int)) \
  CALL(MMG2D_Set_scalarSols, mmg2d_set_scalarsols_, 0, (MMG5_pSol, const double*)) \
  CALL(MMG2D_Set_tensorSol, mmg2d_set_tensorsol_, 0, (MMG5_pSol, double, double, double, MMG5_int)) \
  CALL(MMG2D_Set_tensorSols, mmg2d_set_tensorsols_, 0, (MMG5_pSol, const double*)) \
  CALL(MMG2D_Chk_meshData, mmg2d_chk_meshdata_, 0, (MMG5_pMesh, MMG5_pSol)) \
  CALL(MMG2D_Get_triFromEdge, mmg2d_get_trifromedge_, 0, (MMG5_pMesh, MMG5_int, MMG5_int*, int*)) \
  CALL(MMG2D_saveMesh, mmg2d_savemesh_, 0, (MMG5_pMesh, const char*)) \
  CALL(MMG2D_saveSol, mmg2d_savesol_, 0, (MMG5_pMesh, MMG5_pSol, const char*)) \
  CALL(MMG2D_mmg2dlib, mmg2d_mmg2dlib_, MMG5_STRONGFAILURE, (MMG5_pMesh, MMG5_pSol)) \
  CALL(MMG2D_mmg2dls, mmg2d_mmg2dls_, MMG5_STRONGFAILURE, (MMG5_pMesh, MMG5_pSol, MMG5_pSol))
/* clang-format on */
ANISOTET_MMG2D_CALLS(ANISOTET_MMG_DECLARE)

#ifdef __cplusplus
}
#endif

#endif
