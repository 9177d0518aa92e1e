/* All constants of the Fortran interface. */
#include "mmg2d/libmmg2df.h"
#include "mmg3d/libmmg3df.h"
#include "mmgs/libmmgsf.h"
