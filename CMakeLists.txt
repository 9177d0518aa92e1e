cmake_minimum_required(VERSION 3.22)
project(anisotet VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Anisotropic diffusion in 3D on adapted tetrahedral meshes")

option(ANISOTET_TESTS "Build the tests" ON)
option(ANISOTET_HYPRE "Use hypre's multigrid if it is installed (brings MPI)" ON)
option(ANISOTET_MPI "Build anisotet-mpi and its library if MPI and hypre are installed" ON)
option(ANISOTET_PYTHON "Build the Python module (pip sets this)" OFF)
option(ANISOTET_FUZZ "Build the libFuzzer programs (needs Clang)" OFF)
option(ANISOTET_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

if(ANISOTET_TESTS)
  enable_testing()
  include(GoogleTest)
endif()

# In the order of the layers: each may include only from those before it.
set(library_layers core formula mesh geometry io grids metric remesh remeshing algebra space curving model
                   wells discrete estimate adapt transient reservoir casefile report run fitting jobs)
foreach(layer ${library_layers} mmg mmg_c cli)
  add_subdirectory(src/${layer})
endforeach()

if(ANISOTET_MPI AND NOT SKBUILD)
  find_package(MPI QUIET COMPONENTS C)
  add_subdirectory(src/mpi)
endif()

if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()
if(ANISOTET_PYTHON)
  add_subdirectory(python)
endif()
if(ANISOTET_FUZZ)
  add_subdirectory(fuzz)
endif()
