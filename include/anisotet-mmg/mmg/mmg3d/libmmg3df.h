/* clang-format off */
/* The constants of libmmg3d.h, for the preprocessor of a Fortran compiler. Each call is a
   subroutine with the result as its last argument, and a name is followed by its length. */
#include "../common/libmmgtypesf.h"

#define MMG3D_IPARAM_verbose 0
#define MMG3D_IPARAM_mem 1
#define MMG3D_IPARAM_debug 2
#define MMG3D_IPARAM_angle 3
#define MMG3D_IPARAM_iso 4
#define MMG3D_IPARAM_isosurf 5
#define MMG3D_IPARAM_nofem 6
#define MMG3D_IPARAM_opnbdy 7
#define MMG3D_IPARAM_lag 8
#define MMG3D_IPARAM_optim 9
#define MMG3D_IPARAM_optimLES 10
#define MMG3D_IPARAM_noinsert 11
#define MMG3D_IPARAM_noswap 12
#define MMG3D_IPARAM_nomove 13
#define MMG3D_IPARAM_nosurf 14
#define MMG3D_IPARAM_nreg 15
#define MMG3D_IPARAM_xreg 16
#define MMG3D_IPARAM_numberOfLocalParam 17
#define MMG3D_IPARAM_numberOfLSBaseReferences 18
#define MMG3D_IPARAM_numberOfMat 19
#define MMG3D_IPARAM_numsubdomain 20
#define MMG3D_IPARAM_renum 21
#define MMG3D_IPARAM_anisosize 22
#define MMG3D_IPARAM_octree 23
#define MMG3D_IPARAM_nosizreq 24
#define MMG3D_IPARAM_isoref 25
#define MMG3D_DPARAM_angleDetection 26
#define MMG3D_DPARAM_hmin 27
#define MMG3D_DPARAM_hmax 28
#define MMG3D_DPARAM_hsiz 29
#define MMG3D_DPARAM_hausd 30
#define MMG3D_DPARAM_hgrad 31
#define MMG3D_DPARAM_hgradreq 32
#define MMG3D_DPARAM_ls 33
#define MMG3D_DPARAM_xreg 34
#define MMG3D_DPARAM_rmc 35
