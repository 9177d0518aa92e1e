// Calls for meshes that anisotet does not make. They are here so that their callers link.

#include <cstdarg>
#include <type_traits>

#include "mmg_c/handles.hpp"

namespace anisotet::mmg {
namespace {

int refuse_call(const char* call, const char* cause, int failure = 0) {
  succeeds(call, [&] { throw InputError(cause); });
  return failure;
}

constexpr const char* kOnlyVolumes = "anisotet remeshes only volumes; use Mmg for this";

int do_nothing_for_none(const char* call, MMG5_pMesh mesh) {
  return on_mesh(call, mesh, [](const MeshHandle&) {});
}

/// How many addresses Fortran passes before that of the result. A name has its length after it.
template <class... Parameters>
constexpr int count_of_addresses(int (*)(Parameters...)) {
  return (0 + ... + (std::is_same_v<Parameters, const char*> ? 2 : 1));
}

}  // namespace
}  // namespace anisotet::mmg

using namespace anisotet::mmg;

#define ANISOTET_REFUSE(name, fortran_name, failure, parameters)            \
  int name parameters { return refuse_call(#name, kOnlyVolumes, failure); } \
  extern "C" void fortran_name(void* first, ...) {                          \
    std::va_list list;                                                      \
    va_start(list, first);                                                  \
    for (int k = 1; k < count_of_addresses(name); ++k) va_arg(list, void*); \
    give(va_arg(list, int*), refuse_call(#name, kOnlyVolumes, failure));    \
    va_end(list);                                                           \
  }
ANISOTET_MMG2D_CALLS(ANISOTET_REFUSE)
ANISOTET_MMGS_CALLS(ANISOTET_REFUSE)

#define ANISOTET_REFUSE_LIST(name, fortran_name)                  \
  int name(int, ...) { return refuse_call(#name, kOnlyVolumes); } \
  extern "C" [[gnu::alias(#name)]] int fortran_name(int, ...);
ANISOTET_REFUSE_LIST(MMG2D_Init_mesh, mmg2d_init_mesh_)
ANISOTET_REFUSE_LIST(MMG2D_Free_all, mmg2d_free_all_)
ANISOTET_REFUSE_LIST(MMGS_Init_mesh, mmgs_init_mesh_)
ANISOTET_REFUSE_LIST(MMGS_Free_all, mmgs_free_all_)

int MMG3D_Set_prism(MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int, MMG5_int, MMG5_int,
                    MMG5_int, MMG5_int) {
  return refuse_call(__func__, kOnlyTetrahedra);
}

int MMG3D_Get_prism(MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*,
                    MMG5_int*, int*) {
  return refuse_call(__func__, kOnlyTetrahedra);
}

int MMG3D_Set_prisms(MMG5_pMesh mesh, const MMG5_int*, const MMG5_int*) {
  return do_nothing_for_none(__func__, mesh);
}

int MMG3D_Get_prisms(MMG5_pMesh mesh, MMG5_int*, MMG5_int*, int*) {
  return do_nothing_for_none(__func__, mesh);
}

int MMG3D_Set_quadrilateral(MMG5_pMesh, MMG5_int, MMG5_int, MMG5_int, MMG5_int, MMG5_int,
                            MMG5_int) {
  return refuse_call(__func__, kOnlyTetrahedra);
}

int MMG3D_Get_quadrilateral(MMG5_pMesh, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*, MMG5_int*,
                            int*) {
  return refuse_call(__func__, kOnlyTetrahedra);
}

int MMG3D_Set_quadrilaterals(MMG5_pMesh mesh, const MMG5_int*, const MMG5_int*) {
  return do_nothing_for_none(__func__, mesh);
}

int MMG3D_Get_quadrilaterals(MMG5_pMesh mesh, MMG5_int*, MMG5_int*, int*) {
  return do_nothing_for_none(__func__, mesh);
}
