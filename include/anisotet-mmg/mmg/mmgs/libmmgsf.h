/* clang-format off */
/* The constants of libmmgs.h, for the preprocessor of a Fortran compiler. */
#include "../common/libmmgtypesf.h"

#define MMGS_IPARAM_verbose 0
#define MMGS_IPARAM_mem 1
#define MMGS_IPARAM_debug 2
#define MMGS_IPARAM_angle 3
#define MMGS_IPARAM_iso 4
#define MMGS_IPARAM_isosurf 5
#define MMGS_IPARAM_isoref 6
#define MMGS_IPARAM_keepRef 7
#define MMGS_IPARAM_optim 8
#define MMGS_IPARAM_noinsert 9
#define MMGS_IPARAM_noswap 10
#define MMGS_IPARAM_nomove 11
#define MMGS_IPARAM_nreg 12
#define MMGS_IPARAM_xreg 13
#define MMGS_IPARAM_numberOfLocalParam 14
#define MMGS_IPARAM_numberOfLSBaseReferences 15
#define MMGS_IPARAM_numberOfMat 16
#define MMGS_IPARAM_numsubdomain 17
#define MMGS_IPARAM_renum 18
#define MMGS_IPARAM_anisosize 19
#define MMGS_IPARAM_nosizreq 20
#define MMGS_DPARAM_angleDetection 21
#define MMGS_DPARAM_hmin 22
#define MMGS_DPARAM_hmax 23
#define MMGS_DPARAM_hsiz 24
#define MMGS_DPARAM_hausd 25
#define MMGS_DPARAM_hgrad 26
#define MMGS_DPARAM_hgradreq 27
#define MMGS_DPARAM_ls 28
#define MMGS_DPARAM_xreg 29
#define MMGS_DPARAM_rmc 30
