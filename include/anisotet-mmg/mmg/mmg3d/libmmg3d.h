/* The MMG3D_ calls of Mmg's C interface, on anisotet's remesher. See docs/mmg.md. */
#ifndef ANISOTET_MMG3D_H
#define ANISOTET_MMG3D_H

#include <stdarg.h>
#include <stddef.h>

#include "../common/libmmgtypes.h"

#ifdef __cplusplus
extern "C" {
#endif

enum MMG3D_Param {
  MMG3D_IPARAM_verbose,
  MMG3D_IPARAM_mem,
  MMG3D_IPARAM_debug,
  MMG3D_IPARAM_angle,
  MMG3D_IPARAM_iso,
  MMG3D_IPARAM_isosurf,
  MMG3D_IPARAM_nofem,
  MMG3D_IPARAM_opnbdy,
  MMG3D_IPARAM_lag,
  MMG3D_IPARAM_optim,
  MMG3D_IPARAM_optimLES,
  MMG3D_IPARAM_noinsert,
  MMG3D_IPARAM_noswap,
  MMG3D_IPARAM_nomove,
  MMG3D_IPARAM_nosurf,
  MMG3D_IPARAM_nreg,
  MMG3D_IPARAM_xreg,
  MMG3D_IPARAM_numberOfLocalParam,
  MMG3D_IPARAM_numberOfLSBaseReferences,
  MMG3D_IPARAM_numberOfMat,
  MMG3D_IPARAM_numsubdomain,
  MMG3D_IPARAM_renum,
  MMG3D_IPARAM_anisosize,
  MMG3D_IPARAM_octree,
  MMG3D_IPARAM_nosizreq,
  MMG3D_IPARAM_isoref,
  MMG3D_DPARAM_angleDetection,
  MMG3D_DPARAM_hmin,
  MMG3D_DPARAM_hmax,
  MMG3D_DPARAM_hsiz,
  MMG3D_DPARAM_hausd,
  MMG3D_DPARAM_hgrad,
  MMG3D_DPARAM_hgradreq,
  MMG3D_DPARAM_ls,
  MMG3D_DPARAM_xreg,
  MMG3D_DPARAM_rmc,
};

/* Why the last call of this thread has failed, or else the warnings of its last remeshing. Errors
   go to the standard error too, and warnings once MMG3D_IPARAM_verbose has been set to 0 or more.
 */
const char* anisotet_mmg_message(void);
/* Prints where the parameters are described. PETSc's configure knows Mmg by this name. */
void MMG5_paramUsage1(void);

/* Each takes MMG5_ARG_start, pairs such as MMG5_ARG_ppMesh, &mesh, and MMG5_ARG_end. */
int MMG3D_Init_mesh(int start, ...);
int MMG3D_Free_all(int start, ...);
/* Empties the arrays, and keeps the handles. */
int MMG3D_Free_structures(int start, ...);
/* Forgets the names of files. */
int MMG3D_Free_names(int start, ...);
void MMG3D_Free_solutions(MMG5_pMesh mesh, MMG5_pSol sol);
void MMG3D_Init_parameters(MMG5_pMesh mesh);
/* Takes note that the arrays have been written directly. */
void MMG3D_Set_handGivenMesh(MMG5_pMesh mesh);

/* The mesh. A call that gets one item gives the next each time, and starts again after the last.
   Any place for a result may be NULL. */
int MMG3D_Set_meshSize(MMG5_pMesh mesh, MMG5_int vertices, MMG5_int tetrahedra, MMG5_int prisms,
                       MMG5_int triangles, MMG5_int quadrilaterals, MMG5_int edges);
int MMG3D_Get_meshSize(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* tetrahedra, MMG5_int* prisms,
                       MMG5_int* triangles, MMG5_int* quadrilaterals, MMG5_int* edges);
int MMG3D_Set_vertex(MMG5_pMesh mesh, double x, double y, double z, MMG5_int ref,
                     MMG5_int position);
int MMG3D_Set_vertices(MMG5_pMesh mesh, const double* coordinates, const MMG5_int* refs);
int MMG3D_Get_vertex(MMG5_pMesh mesh, double* x, double* y, double* z, MMG5_int* ref,
                     int* is_corner, int* is_required);
int MMG3D_GetByIdx_vertex(MMG5_pMesh mesh, double* x, double* y, double* z, MMG5_int* ref,
                          int* is_corner, int* is_required, MMG5_int position);
int MMG3D_Get_vertices(MMG5_pMesh mesh, double* coordinates, MMG5_int* refs, int* are_corners,
                       int* are_required);
int MMG3D_Set_tetrahedron(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int d,
                          MMG5_int ref, MMG5_int position);
int MMG3D_Set_tetrahedra(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs);
int MMG3D_Get_tetrahedron(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* d,
                          MMG5_int* ref, int* is_required);
int MMG3D_Get_tetrahedra(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_required);
int MMG3D_Set_triangle(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int ref,
                       MMG5_int position);
int MMG3D_Set_triangles(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs);
int MMG3D_Get_triangle(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* ref,
                       int* is_required);
int MMG3D_Get_triangles(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_required);
int MMG3D_Set_edge(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int ref, MMG5_int position);
int MMG3D_Set_edges(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs);
int MMG3D_Get_edge(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* ref, int* is_ridge,
                   int* is_required);
int MMG3D_Get_edges(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_ridges,
                    int* are_required);

/* No mesh has prisms or quadrilaterals. So a call for one fails, and one for all does nothing. */
int MMG3D_Set_prism(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int d, MMG5_int e,
                    MMG5_int f, MMG5_int ref, MMG5_int position);
int MMG3D_Set_prisms(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs);
int MMG3D_Get_prism(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* d,
                    MMG5_int* e, MMG5_int* f, MMG5_int* ref, int* is_required);
int MMG3D_Get_prisms(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs, int* are_required);
int MMG3D_Set_quadrilateral(MMG5_pMesh mesh, MMG5_int a, MMG5_int b, MMG5_int c, MMG5_int d,
                            MMG5_int ref, MMG5_int position);
int MMG3D_Set_quadrilaterals(MMG5_pMesh mesh, const MMG5_int* vertices, const MMG5_int* refs);
int MMG3D_Get_quadrilateral(MMG5_pMesh mesh, MMG5_int* a, MMG5_int* b, MMG5_int* c, MMG5_int* d,
                            MMG5_int* ref, int* is_required);
int MMG3D_Get_quadrilaterals(MMG5_pMesh mesh, MMG5_int* vertices, MMG5_int* refs,
                             int* are_required);

/* Questions about the mesh. The quality is the mean ratio to the power 3/2, in the mean of the
   vertices' tensors if `metric` has any: 1 for a regular element, and 0 after an error. */
double MMG3D_Get_tetrahedronQuality(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_int position);
int MMG3D_Get_tetsFromTria(MMG5_pMesh mesh, MMG5_int triangle, MMG5_int* two_tetrahedra,
                           int* two_faces);
int MMG3D_Get_tetFromTria(MMG5_pMesh mesh, MMG5_int triangle, MMG5_int* tetrahedron, int* face);
int MMG3D_Get_adjaTet(MMG5_pMesh mesh, MMG5_int tetrahedron, MMG5_int* four_neighbours);
int MMG3D_Chk_meshData(MMG5_pMesh mesh, MMG5_pSol sol);

/* What must stay as it is. */
int MMG3D_Set_corner(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_corner(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_requiredVertex(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_requiredVertex(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_ridge(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_ridge(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_requiredEdge(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_requiredEdge(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_requiredTriangle(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_requiredTriangle(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_requiredTetrahedron(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Unset_requiredTetrahedron(MMG5_pMesh mesh, MMG5_int position);
int MMG3D_Set_requiredTriangles(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count);
int MMG3D_Set_requiredTetrahedra(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count);
int MMG3D_Unset_requiredTriangles(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count);
int MMG3D_Unset_requiredTetrahedra(MMG5_pMesh mesh, const MMG5_int* positions, MMG5_int count);

/* Sizes, tensors (m11, m12, m13, m22, m23, m33) and level sets, at the vertices. A metric
   of MMG5_Tensor with a count of 0 asks for anisotropic sizes. */
int MMG3D_Set_solSize(MMG5_pMesh mesh, MMG5_pSol sol, int entity, MMG5_int count, int type);
int MMG3D_Get_solSize(MMG5_pMesh mesh, MMG5_pSol sol, int* entity, MMG5_int* count, int* type);
int MMG3D_Set_scalarSol(MMG5_pSol sol, double value, MMG5_int position);
int MMG3D_Set_scalarSols(MMG5_pSol sol, const double* values);
int MMG3D_Get_scalarSol(MMG5_pSol sol, double* value);
int MMG3D_Get_scalarSols(MMG5_pSol sol, double* values);
int MMG3D_Set_vectorSol(MMG5_pSol sol, double x, double y, double z, MMG5_int position);
int MMG3D_Set_vectorSols(MMG5_pSol sol, const double* values);
int MMG3D_Get_vectorSol(MMG5_pSol sol, double* x, double* y, double* z);
int MMG3D_Get_vectorSols(MMG5_pSol sol, double* values);
int MMG3D_Set_tensorSol(MMG5_pSol sol, double m11, double m12, double m13, double m22, double m23,
                        double m33, MMG5_int position);
int MMG3D_Set_tensorSols(MMG5_pSol sol, const double* values);
int MMG3D_Get_tensorSol(MMG5_pSol sol, double* m11, double* m12, double* m13, double* m22,
                        double* m23, double* m33);
int MMG3D_Get_tensorSols(MMG5_pSol sol, double* values);

/* Parameters. MMG3D_Get_iparameter returns the value. */
int MMG3D_Set_iparameter(MMG5_pMesh mesh, MMG5_pSol sol, int parameter, MMG5_int value);
int MMG3D_Get_iparameter(MMG5_pMesh mesh, MMG5_int parameter);
int MMG3D_Set_dparameter(MMG5_pMesh mesh, MMG5_pSol sol, int parameter, double value);
int MMG3D_Set_localParameter(MMG5_pMesh mesh, MMG5_pSol sol, int entity, MMG5_int ref, double hmin,
                             double hmax, double hausd);
int MMG3D_Set_multiMat(MMG5_pMesh mesh, MMG5_pSol sol, MMG5_int ref, int split, MMG5_int below,
                       MMG5_int above);
int MMG3D_Set_lsBaseReference(MMG5_pMesh mesh, MMG5_pSol sol, MMG5_int ref);

/* Remeshing. After a failure the mesh is as it was. Lagrangian motion always fails. */
int MMG3D_mmg3dlib(MMG5_pMesh mesh, MMG5_pSol metric);
int MMG3D_mmg3dls(MMG5_pMesh mesh, MMG5_pSol level_set, MMG5_pSol metric);
int MMG3D_mmg3dmov(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol displacement);

/* Files. Loading returns 0 for a missing file, and -1 for a faulty one. A name that is NULL or
   empty stands for the one that has been set. */
int MMG3D_Set_inputMeshName(MMG5_pMesh mesh, const char* name);
int MMG3D_Set_outputMeshName(MMG5_pMesh mesh, const char* name);
int MMG3D_Set_inputSolName(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_Set_outputSolName(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_Set_inputParamName(MMG5_pMesh mesh, const char* name);
/* Reads that parameter file, or else the one beside the input mesh, if there is one. */
int MMG3D_parsop(MMG5_pMesh mesh, MMG5_pSol metric);
int MMG3D_loadMesh(MMG5_pMesh mesh, const char* name);
int MMG3D_saveMesh(MMG5_pMesh mesh, const char* name);
int MMG3D_loadSol(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_saveSol(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_loadMshMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_saveMshMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_loadVtuMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set, const char* name);
int MMG3D_loadVtkMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set, const char* name);
int MMG3D_saveVtuMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);
int MMG3D_loadGenericMesh(MMG5_pMesh mesh, MMG5_pSol metric, MMG5_pSol level_set, const char* name);
int MMG3D_saveGenericMesh(MMG5_pMesh mesh, MMG5_pSol sol, const char* name);

#ifdef __cplusplus
}
#endif

#endif
