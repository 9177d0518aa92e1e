// Fortran passes every argument by its address, and the place for the result last.

#include <string>
#include <type_traits>
#include <utility>

#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

template <class T>
T from_address(void* address) {
  constexpr bool kIsHandle = std::is_same_v<T, MMG5_pMesh> || std::is_same_v<T, MMG5_pSol>;
  if constexpr (std::is_pointer_v<T> && !kIsHandle) {
    return static_cast<T>(address);
  } else {
    return address ? *static_cast<T*>(address) : T{};
  }
}

template <class Result, class... Parameters, class... Addresses>
void call_by_addresses(Result (*function)(Parameters...), void* result, Addresses... addresses) {
  give(static_cast<Result*>(result), function(from_address<Parameters>(addresses)...));
}

/// A name has a length, blanks up to it, and no zero at its end.
template <class Function, class... Handles>
void call_with_name(Function* function, const char* letters, const int* length, int* result,
                    Handles*... handles) {
  give(result, 0);
  succeeds("a call from Fortran", [&] {
    std::string name(letters, std::max(*length, 0));
    name.erase(name.find_last_not_of(' ') + 1);
    give(result, function(from_address<Handles>(handles)..., name.c_str()));
  });
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

// clang-format off
#define ANISOTET_WORDS_2(T) T a, T b
#define ANISOTET_WORDS_3(T) ANISOTET_WORDS_2(T), T c
#define ANISOTET_WORDS_4(T) ANISOTET_WORDS_3(T), T d
#define ANISOTET_WORDS_5(T) ANISOTET_WORDS_4(T), T e
#define ANISOTET_WORDS_6(T) ANISOTET_WORDS_5(T), T f
#define ANISOTET_WORDS_7(T) ANISOTET_WORDS_6(T), T g
#define ANISOTET_WORDS_8(T) ANISOTET_WORDS_7(T), T h
#define ANISOTET_WORDS_9(T) ANISOTET_WORDS_8(T), T i

#define ANISOTET_FORTRAN(name, function, count) \
  extern "C" void mmg3d_##name##_(ANISOTET_WORDS_##count(void*), void* result) { \
    call_by_addresses(MMG3D_##function, result, ANISOTET_WORDS_##count()); \
  }
#define ANISOTET_FORTRAN_MESH_FILE(name, function) \
  extern "C" void mmg3d_##name##_(MMG5_pMesh* mesh, const char* file, \
                                  const int* length, int* result) { \
    call_with_name(MMG3D_##function, file, length, result, mesh); \
  }
#define ANISOTET_FORTRAN_FILE(name, function) \
  extern "C" void mmg3d_##name##_(MMG5_pMesh* mesh, MMG5_pSol* sol, const char* file, \
                                  const int* length, int* result) { \
    call_with_name(MMG3D_##function, file, length, result, mesh, sol); \
  }
#define ANISOTET_FORTRAN_FULL_FILE(name, function) \
  extern "C" void mmg3d_##name##_(MMG5_pMesh* mesh, MMG5_pSol* metric, MMG5_pSol* level_set, \
                                  const char* file, const int* length, int* result) { \
    call_with_name(MMG3D_##function, file, length, result, mesh, metric, level_set); \
  }
// clang-format on

ANISOTET_FORTRAN(set_meshsize, Set_meshSize, 7)
ANISOTET_FORTRAN(get_meshsize, Get_meshSize, 7)
ANISOTET_FORTRAN(set_vertex, Set_vertex, 6)
ANISOTET_FORTRAN(set_vertices, Set_vertices, 3)
ANISOTET_FORTRAN(get_vertex, Get_vertex, 7)
ANISOTET_FORTRAN(getbyidx_vertex, GetByIdx_vertex, 8)
ANISOTET_FORTRAN(get_vertices, Get_vertices, 5)
ANISOTET_FORTRAN(set_tetrahedron, Set_tetrahedron, 7)
ANISOTET_FORTRAN(set_tetrahedra, Set_tetrahedra, 3)
ANISOTET_FORTRAN(get_tetrahedron, Get_tetrahedron, 7)
ANISOTET_FORTRAN(get_tetrahedra, Get_tetrahedra, 4)
ANISOTET_FORTRAN(set_triangle, Set_triangle, 6)
ANISOTET_FORTRAN(set_triangles, Set_triangles, 3)
ANISOTET_FORTRAN(get_triangle, Get_triangle, 6)
ANISOTET_FORTRAN(get_triangles, Get_triangles, 4)
ANISOTET_FORTRAN(set_edge, Set_edge, 5)
ANISOTET_FORTRAN(set_edges, Set_edges, 3)
ANISOTET_FORTRAN(get_edge, Get_edge, 6)
ANISOTET_FORTRAN(get_edges, Get_edges, 5)
ANISOTET_FORTRAN(set_prism, Set_prism, 9)
ANISOTET_FORTRAN(set_prisms, Set_prisms, 3)
ANISOTET_FORTRAN(get_prism, Get_prism, 9)
ANISOTET_FORTRAN(get_prisms, Get_prisms, 4)
ANISOTET_FORTRAN(set_quadrilateral, Set_quadrilateral, 7)
ANISOTET_FORTRAN(set_quadrilaterals, Set_quadrilaterals, 3)
ANISOTET_FORTRAN(get_quadrilateral, Get_quadrilateral, 7)
ANISOTET_FORTRAN(get_quadrilaterals, Get_quadrilaterals, 4)
ANISOTET_FORTRAN(get_tetrahedronquality, Get_tetrahedronQuality, 3)
ANISOTET_FORTRAN(get_tetsfromtria, Get_tetsFromTria, 4)
ANISOTET_FORTRAN(get_tetfromtria, Get_tetFromTria, 4)
ANISOTET_FORTRAN(get_adjatet, Get_adjaTet, 3)
ANISOTET_FORTRAN(chk_meshdata, Chk_meshData, 2)
ANISOTET_FORTRAN(set_corner, Set_corner, 2)
ANISOTET_FORTRAN(unset_corner, Unset_corner, 2)
ANISOTET_FORTRAN(set_requiredvertex, Set_requiredVertex, 2)
ANISOTET_FORTRAN(unset_requiredvertex, Unset_requiredVertex, 2)
ANISOTET_FORTRAN(set_ridge, Set_ridge, 2)
ANISOTET_FORTRAN(unset_ridge, Unset_ridge, 2)
ANISOTET_FORTRAN(set_requirededge, Set_requiredEdge, 2)
ANISOTET_FORTRAN(unset_requirededge, Unset_requiredEdge, 2)
ANISOTET_FORTRAN(set_requiredtriangle, Set_requiredTriangle, 2)
ANISOTET_FORTRAN(unset_requiredtriangle, Unset_requiredTriangle, 2)
ANISOTET_FORTRAN(set_requiredtetrahedron, Set_requiredTetrahedron, 2)
ANISOTET_FORTRAN(unset_requiredtetrahedron, Unset_requiredTetrahedron, 2)
ANISOTET_FORTRAN(set_requiredtriangles, Set_requiredTriangles, 3)
ANISOTET_FORTRAN(set_requiredtetrahedra, Set_requiredTetrahedra, 3)
ANISOTET_FORTRAN(unset_requiredtriangles, Unset_requiredTriangles, 3)
ANISOTET_FORTRAN(unset_requiredtetrahedra, Unset_requiredTetrahedra, 3)
ANISOTET_FORTRAN(set_solsize, Set_solSize, 5)
ANISOTET_FORTRAN(get_solsize, Get_solSize, 5)
ANISOTET_FORTRAN(set_scalarsol, Set_scalarSol, 3)
ANISOTET_FORTRAN(set_scalarsols, Set_scalarSols, 2)
ANISOTET_FORTRAN(get_scalarsol, Get_scalarSol, 2)
ANISOTET_FORTRAN(get_scalarsols, Get_scalarSols, 2)
ANISOTET_FORTRAN(set_vectorsol, Set_vectorSol, 5)
ANISOTET_FORTRAN(set_vectorsols, Set_vectorSols, 2)
ANISOTET_FORTRAN(get_vectorsol, Get_vectorSol, 4)
ANISOTET_FORTRAN(get_vectorsols, Get_vectorSols, 2)
ANISOTET_FORTRAN(set_tensorsol, Set_tensorSol, 8)
ANISOTET_FORTRAN(set_tensorsols, Set_tensorSols, 2)
ANISOTET_FORTRAN(get_tensorsol, Get_tensorSol, 7)
ANISOTET_FORTRAN(get_tensorsols, Get_tensorSols, 2)
ANISOTET_FORTRAN(set_iparameter, Set_iparameter, 4)
ANISOTET_FORTRAN(get_iparameter, Get_iparameter, 2)
ANISOTET_FORTRAN(set_dparameter, Set_dparameter, 4)
ANISOTET_FORTRAN(set_localparameter, Set_localParameter, 7)
ANISOTET_FORTRAN(set_multimat, Set_multiMat, 6)
ANISOTET_FORTRAN(set_lsbasereference, Set_lsBaseReference, 3)
ANISOTET_FORTRAN(mmg3dlib, mmg3dlib, 2)
ANISOTET_FORTRAN(mmg3dls, mmg3dls, 3)
ANISOTET_FORTRAN(mmg3dmov, mmg3dmov, 3)
ANISOTET_FORTRAN(parsop, parsop, 2)
ANISOTET_FORTRAN_MESH_FILE(set_inputmeshname, Set_inputMeshName)
ANISOTET_FORTRAN_MESH_FILE(set_outputmeshname, Set_outputMeshName)
ANISOTET_FORTRAN_MESH_FILE(set_inputparamname, Set_inputParamName)
ANISOTET_FORTRAN_FILE(set_inputsolname, Set_inputSolName)
ANISOTET_FORTRAN_FILE(set_outputsolname, Set_outputSolName)
ANISOTET_FORTRAN_MESH_FILE(loadmesh, loadMesh)
ANISOTET_FORTRAN_MESH_FILE(savemesh, saveMesh)
ANISOTET_FORTRAN_FILE(loadsol, loadSol)
ANISOTET_FORTRAN_FILE(savesol, saveSol)
ANISOTET_FORTRAN_FILE(loadmshmesh, loadMshMesh)
ANISOTET_FORTRAN_FILE(savemshmesh, saveMshMesh)
ANISOTET_FORTRAN_FULL_FILE(loadvtumesh, loadVtuMesh)
ANISOTET_FORTRAN_FULL_FILE(loadvtkmesh, loadVtkMesh)
ANISOTET_FORTRAN_FILE(savevtumesh, saveVtuMesh)
ANISOTET_FORTRAN_FULL_FILE(loadgenericmesh, loadGenericMesh)
ANISOTET_FORTRAN_FILE(savegenericmesh, saveGenericMesh)

extern "C" void mmg3d_init_parameters_(MMG5_pMesh* mesh) { MMG3D_Init_parameters(*mesh); }
extern "C" void mmg3d_set_handgivenmesh_(MMG5_pMesh* mesh) { MMG3D_Set_handGivenMesh(*mesh); }
extern "C" void mmg3d_free_solutions_(MMG5_pMesh* mesh, MMG5_pSol* sol) {
  MMG3D_Free_solutions(*mesh, *sol);
}
