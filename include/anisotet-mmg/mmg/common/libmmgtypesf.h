/* clang-format off */
/* The types and constants of libmmgtypes.h, for the preprocessor of a Fortran compiler. */
#include "mmgversion.h"

#define MMG5_DATA_PTR_T INTEGER(kind=8)
#define MMG5F_INT 4

#define MMG5_SUCCESS 0
#define MMG5_LOWFAILURE 1
#define MMG5_STRONGFAILURE 2

#define MMG5_ARG_start %val(1)
#define MMG5_ARG_ppMesh %val(2)
#define MMG5_ARG_ppLs %val(3)
#define MMG5_ARG_ppMet %val(4)
#define MMG5_ARG_ppDisp %val(5)
#define MMG5_ARG_end %val(10)

#define MMG5_MMAT_NoSplit 0
#define MMG5_MMAT_Split 1

#define MG_ISO 10
#define MG_PLUS 2
#define MG_MINUS 3

#define MMG5_Notype 0
#define MMG5_Scalar 1
#define MMG5_Vector 2
#define MMG5_Tensor 3

#define MMG5_Noentity 0
#define MMG5_Vertex 1
#define MMG5_Edg 2
#define MMG5_Triangle 3
#define MMG5_Tetrahedron 4
