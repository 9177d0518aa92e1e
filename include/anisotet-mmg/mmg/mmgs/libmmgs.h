/* Calls of Mmg's remesher of surfaces, so that files which also remesh volumes build.
   Each fails with a message that names it. */
#ifndef ANISOTET_MMGS_H
#define ANISOTET_MMGS_H

#include "../common/libmmgtypes.h"

#ifdef __cplusplus
extern "C" {
#endif

enum MMGS_Param {
  MMGS_IPARAM_verbose,
  MMGS_IPARAM_mem,
  MMGS_IPARAM_debug,
  MMGS_IPARAM_angle,
  MMGS_IPARAM_iso,
  MMGS_IPARAM_isosurf,
  MMGS_IPARAM_isoref,
  MMGS_IPARAM_keepRef,
  MMGS_IPARAM_optim,
  MMGS_IPARAM_noinsert,
  MMGS_IPARAM_noswap,
  MMGS_IPARAM_nomove,
  MMGS_IPARAM_nreg,
  MMGS_IPARAM_xreg,
  MMGS_IPARAM_numberOfLocalParam,
  MMGS_IPARAM_numberOfLSBaseReferences,
  MMGS_IPARAM_numberOfMat,
  MMGS_IPARAM_numsubdomain,
  MMGS_IPARAM_renum,
  MMGS_IPARAM_anisosize,
  MMGS_IPARAM_nosizreq,
  MMGS_DPARAM_angleDetection,
  MMGS_DPARAM_hmin,
  MMGS_DPARAM_hmax,
  MMGS_DPARAM_hsiz,
  MMGS_DPARAM_hausd,
  MMGS_DPARAM_hgrad,
  MMGS_DPARAM_hgradreq,
  MMGS_DPARAM_ls,
  MMGS_DPARAM_xreg,
  MMGS_DPARAM_rmc,
};

int MMGS_Init_mesh(int start, ...);
int MMGS_Free_all(int start, ...);

/* The name in C, that in Fortran, the result and the parameters. */
/* clang-format off */
#define ANISOTET_MMGS_CALLS(CALL) \
  CALL(MMGS_Set_iparameter, mmgs_set_iparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int)) \
  CALL(MMGS_Set_dparameter, mmgs_set_dparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, double)) \
  CALL(MMGS_Set_localParameter, mmgs_set_localparameter_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int, double, double, double)) \
  CALL(MMGS_Set_meshSize, mmgs_set_meshsize_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMGS_Get_meshSize, mmgs_get_meshsize_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*)) \
  CALL(MMGS_Set_vertex, mmgs_set_vertex_, 0, (MMG5_pMesh, double, double, double, MMG5_int, MMG5_int)) \
  CALL(MMGS_Get_vertex, mmgs_get_vertex_, 0, (MMG5_pMesh, double*, double*, double*, MMG5_int*, int*, int*)) \
  CALL(MMGS_Set_vertices, mmgs_set_vertices_, 0, (MMG5_pMesh, const double*, const MMG5_int*)) \
  CALL(MMGS_Get_vertices, mmgs_get_vertices_, 0, (MMG5_pMesh, double*, MMG5_int*, int*, int*)) \
  CALL(MMGS_Set_triangle, mmgs_set_triangle_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMGS_Get_triangle, mmgs_get_triangle_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, int*)) \
  CALL(MMGS_Set_triangles, mmgs_set_triangles_, 0, (MMG5_pMesh, const MMG5_int*, const MMG5_int*)) \
  CALL(MMGS_Get_triangles, mmgs_get_triangles_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, int*)) \
  CALL(MMGS_Set_edge, mmgs_set_edge_, 0, (MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int)) \
  CALL(MMGS_Get_edge, mmgs_get_edge_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, int*, int*)) \
  CALL(MMGS_Set_edges, mmgs_set_edges_, 0, (MMG5_pMesh, const MMG5_int*, const MMG5_int*)) \
  CALL(MMGS_Get_edges, mmgs_get_edges_, 0, (MMG5_pMesh, MMG5_int*, MMG5_int*, int*, int*)) \
  CALL(MMGS_Set_requiredVertex, mmgs_set_requiredvertex_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMGS_Set_requiredEdge, mmgs_set_requirededge_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMGS_Set_requiredTriangle, mmgs_set_requiredtriangle_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMGS_Set_solSize, mmgs_set_solsize_, 0, (MMG5_pMesh, MMG5_pSol, int, MMG5_int, int)) \
  CALL(MMGS_Set_scalarSol, mmgs_set_scalarsol_, 0, (MMG5_pSol, double, MMG5_int)) \
  CALL(MMGS_Set_scalarSols, mmgs_set_scalarsols_, 0, (MMG5_pSol, const double*)) \
  CALL(MMGS_Set_tensorSol, mmgs_set_tensorsol_, 0, (MMG5_pSol, double, double, double, double, double, double, MMG5_int)) \
  CALL(MMGS_Set_tensorSols, mmgs_set_tensorsols_, 0, (MMG5_pSol, const double*)) \
  CALL(MMGS_Chk_meshData, mmgs_chk_meshdata_, 0, (MMG5_pMesh, MMG5_pSol)) \
  CALL(MMGS_Get_iparameter, mmgs_get_iparameter_, 0, (MMG5_pMesh, MMG5_int)) \
  CALL(MMGS_saveMesh, mmgs_savemesh_, 0, (MMG5_pMesh, const char*)) \
  CALL(MMGS_saveSol, mmgs_savesol_, 0, (MMG5_pMesh, MMG5_pSol, const char*)) \
  CALL(MMGS_mmgslib, mmgs_mmgslib_, MMG5_STRONGFAILURE, (MMG5_pMesh, MMG5_pSol)) \
  CALL(MMGS_mmgsls, mmgs_mmgsls_, MMG5_STRONGFAILURE, (MMG5_pMesh, MMG5_pSol, MMG5_pSol))
/* clang-format on */
ANISOTET_MMGS_CALLS(ANISOTET_MMG_DECLARE)

#ifdef __cplusplus
}
#endif

#endif
