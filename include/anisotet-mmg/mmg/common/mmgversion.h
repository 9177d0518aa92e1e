/* The version of Mmg whose interface anisotet offers, for C and for Fortran. */
#ifndef ANISOTET_MMG_VERSION_H
#define ANISOTET_MMG_VERSION_H

#define MMG_VERSION_RELEASE "5.8.0"
#define MMG_VERSION_MAJOR 5
#define MMG_VERSION_MINOR 8
#define MMG_VERSION_PATCH 0
#define MMG_VERSION_EQ(major, minor) (MMG_VERSION_MAJOR == (major) && MMG_VERSION_MINOR == (minor))
#define MMG_VERSION_LT(major, minor) \
  (MMG_VERSION_MAJOR * 100 + MMG_VERSION_MINOR < (major)*100 + (minor))
#define MMG_VERSION_LE(major, minor) (MMG_VERSION_LT(major, minor) || MMG_VERSION_EQ(major, minor))
#define MMG_VERSION_GT(major, minor) (!MMG_VERSION_LE(major, minor))
#define MMG_VERSION_GE(major, minor) (!MMG_VERSION_LT(major, minor))

#endif
