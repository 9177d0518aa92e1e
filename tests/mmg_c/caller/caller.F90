! Includes the headers and makes the calls that Elmer does. Returns the line of a check that fails.
integer(c_int) function call_from_fortran() bind(c)
  use, intrinsic :: iso_c_binding, only: c_int
  implicit none
#include "mmg/libmmgf.h"
#include "mmg/common/libmmgtypesf.h"
#include "mmg/mmg2d/libmmg2df.h"
#include "mmg/mmg3d/libmmg3df.h"
#if MMG_VERSION_LT(5,8)
#error The version is missing.
#endif
#define CHECK(holds) if (.not. (holds) .and. call_from_fortran == 0) call_from_fortran = __LINE__
  MMG5_DATA_PTR_T :: mesh, metric
  integer :: done
  real(kind=8) :: quality

  call_from_fortran = 0
  mesh = 0
  metric = 0
  call MMG3D_Init_mesh(MMG5_ARG_start, MMG5_ARG_ppMesh, mesh, MMG5_ARG_ppMet, metric, MMG5_ARG_end)
  call MMG3D_Set_meshSize(mesh, 4, 1, 0, 0, 0, 0, done)
  call MMG3D_Set_vertices(mesh, [0d0, 0d0, 0d0, 1d0, 0d0, 0d0, 0d0, 1d0, 0d0, 0d0, 0d0, 1d0], &
                          [0, 0, 0, 0], done)
  call MMG3D_Set_tetrahedron(mesh, 1, 2, 3, 4, 1, 1, done)
  call MMG3D_Get_tetrahedronQuality(mesh, metric, 1, quality)
  CHECK(abs(quality - 4 * sqrt(3d0) / 9) < 1d-12)

  call MMG3D_Set_prism(mesh, 1, 2, 3, 4, 5, 6, 0, 1, done)
  CHECK(done == 0)
  done = 1
  call MMG3D_Set_quadrilateral(mesh, 1, 2, 3, 4, 0, 1, done)
  CHECK(done == 0)
  done = 1
  call MMG2D_Set_dparameter(mesh, metric, MMG2D_DPARAM_hsiz, 0.1d0, done)
  CHECK(done == 0)

  call MMG3D_Set_dparameter(mesh, metric, MMG3D_DPARAM_hsiz, 0.3d0, done)
  call MMG3D_mmg3dlib(mesh, metric, done)
  CHECK(done == MMG5_SUCCESS)
  call MMG3D_Free_all(MMG5_ARG_start, MMG5_ARG_ppMesh, mesh, MMG5_ARG_ppMet, metric, MMG5_ARG_end)
  CHECK(mesh == 0)
end function
