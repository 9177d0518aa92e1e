/* All of Mmg's C interface that anisotet has.

   Only the calls for volumes work. PETSc, FreeFEM and Elmer also call Mmg's remeshers of planes and
   surfaces, from the same files. Those calls are there so that such files build, and each fails
   with a message that names it. */
#ifndef ANISOTET_MMG_H
#define ANISOTET_MMG_H

#include "mmg2d/libmmg2d.h"
#include "mmg3d/libmmg3d.h"
#include "mmgs/libmmgs.h"

#endif
