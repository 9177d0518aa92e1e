# Finds every required library, and names all that are missing in one message.

set(missing_packages)

macro(anisotet_require name debian_package)
  find_package(${name} QUIET ${ARGN})
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

anisotet_require(CLI11 libcli11-dev)
anisotet_require(Eigen3 libeigen3-dev 3.4 NO_MODULE)
anisotet_require(fmt libfmt-dev)
anisotet_require(Freetype libfreetype-dev)
anisotet_require(LibLZMA liblzma-dev)
anisotet_require(nlohmann_json nlohmann-json3-dev)
anisotet_require(PNG libpng-dev)
anisotet_require(pugixml libpugixml-dev)
anisotet_require(TBB libtbb-dev)
anisotet_require(tomlplusplus libtomlplusplus-dev)
anisotet_require(ZLIB zlib1g-dev)

find_path(LZ4_INCLUDE_DIR lz4.h)
find_library(LZ4_LIBRARY lz4)
if(NOT LZ4_INCLUDE_DIR OR NOT LZ4_LIBRARY)
  list(APPEND missing_packages liblz4-dev)
endif()
find_file(ANISOTET_FONT DejaVuSans.ttf DOC "The TrueType font that is built in, for the pictures"
          PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu TTF truetype)
if(NOT ANISOTET_FONT)
  list(APPEND missing_packages fonts-dejavu-core)
endif()

if(ANISOTET_TESTS)
  anisotet_require(GTest "libgtest-dev libgmock-dev")
endif()
if(ANISOTET_PYTHON)
  anisotet_require(Python python3-dev COMPONENTS Interpreter Development.Module)
endif()

if(missing_packages)
  list(JOIN missing_packages " " names)
  message(FATAL_ERROR "anisotet needs libraries that are not installed. On Debian or Ubuntu:\n"
                      "  sudo apt-get install ${names}\n")
endif()
