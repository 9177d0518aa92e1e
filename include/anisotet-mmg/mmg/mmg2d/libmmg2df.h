/* clang-format off */
/* The constants of libmmg2d.h, for the preprocessor of a Fortran compiler. */
#include "../common/libmmgtypesf.h"

#define MMG2D_IPARAM_verbose 0
#define MMG2D_IPARAM_mem 1
#define MMG2D_IPARAM_debug 2
#define MMG2D_IPARAM_angle 3
#define MMG2D_IPARAM_iso 4
#define MMG2D_IPARAM_isosurf 5
#define MMG2D_IPARAM_opnbdy 6
#define MMG2D_IPARAM_lag 7
#define MMG2D_IPARAM_3dMedit 8
#define MMG2D_IPARAM_optim 9
#define MMG2D_IPARAM_noinsert 10
#define MMG2D_IPARAM_noswap 11
#define MMG2D_IPARAM_nomove 12
#define MMG2D_IPARAM_nosurf 13
#define MMG2D_IPARAM_nreg 14
#define MMG2D_IPARAM_xreg 15
#define MMG2D_IPARAM_numsubdomain 16
#define MMG2D_IPARAM_numberOfLocalParam 17
#define MMG2D_IPARAM_numberOfLSBaseReferences 18
#define MMG2D_IPARAM_numberOfMat 19
#define MMG2D_IPARAM_anisosize 20
#define MMG2D_IPARAM_nosizreq 21
#define MMG2D_IPARAM_nofem 22
#define MMG2D_IPARAM_isoref 23
#define MMG2D_DPARAM_angleDetection 24
#define MMG2D_DPARAM_hmin 25
#define MMG2D_DPARAM_hmax 26
#define MMG2D_DPARAM_hsiz 27
#define MMG2D_DPARAM_hausd 28
#define MMG2D_DPARAM_hgrad 29
#define MMG2D_DPARAM_hgradreq 30
#define MMG2D_DPARAM_ls 31
#define MMG2D_DPARAM_xreg 32
#define MMG2D_DPARAM_rmc 33
