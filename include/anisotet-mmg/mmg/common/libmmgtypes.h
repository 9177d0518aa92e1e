/* The types and constants of Mmg's C interface, as anisotet offers it. */
#ifndef ANISOTET_MMG_TYPES_H
#define ANISOTET_MMG_TYPES_H

#include <inttypes.h>

#include "mmgversion.h"

/* What a remeshing returns. Every other call returns 1, or 0 if it fails. */
#define MMG5_SUCCESS 0
#define MMG5_LOWFAILURE 1
#define MMG5_STRONGFAILURE 2

/* The words of a list of handles. */
#define MMG5_ARG_start 1
#define MMG5_ARG_ppMesh 2
#define MMG5_ARG_ppLs 3
#define MMG5_ARG_ppMet 4
#define MMG5_ARG_ppDisp 5
#define MMG5_ARG_end 10

/* Whether a level set cuts a material. */
#define MMG5_MMAT_NoSplit 0
#define MMG5_MMAT_Split 1

/* The usual references of a cut, and of the regions above and below it. */
#define MG_ISO 10
#define MG_PLUS 2
#define MG_MINUS 3

#define MMG5_PRId PRId32

/* For the lists of calls in libmmg2d.h and libmmgs.h. */
#define ANISOTET_MMG_DECLARE(name, fortran_name, failure, parameters) int name parameters;

/* NOLINTBEGIN(modernize-use-using, modernize-avoid-c-arrays): this is C. */
typedef int32_t MMG5_int;

enum MMG5_type { MMG5_Notype, MMG5_Scalar, MMG5_Vector, MMG5_Tensor };
enum MMG5_entities { MMG5_Noentity, MMG5_Vertex, MMG5_Edg, MMG5_Triangle, MMG5_Tetrahedron };

/* Positions count from 1, in every array and call. `tag` is for the library alone. */
typedef struct {
  double c[3];
  MMG5_int ref;
  int tag;
} MMG5_Point, *MMG5_pPoint;

typedef struct {
  MMG5_int v[4];
  MMG5_int ref;
  int tag;
} MMG5_Tetra, *MMG5_pTetra;

typedef struct {
  MMG5_int v[3];
  MMG5_int ref;
  int tag;
} MMG5_Tria, *MMG5_pTria;

typedef struct {
  MMG5_int a, b;
  MMG5_int ref;
  int tag;
} MMG5_Edge, *MMG5_pEdge;

/* Only MMG3D_Init_mesh makes these two. Their counts may be read, and their arrays written too. */
typedef struct {
  MMG5_int np, ne, nt, na;
  MMG5_pPoint point;
  MMG5_pTetra tetra;
  MMG5_pTria tria;
  MMG5_pEdge edge;
} MMG5_Mesh, *MMG5_pMesh;

typedef struct {
  MMG5_int np;
  int size; /* Vertex k has this many values, from m[size * k] on. */
  double* m;
} MMG5_Sol, *MMG5_pSol;
/* NOLINTEND(modernize-use-using, modernize-avoid-c-arrays) */

#endif
