cmake_minimum_required(VERSION 3.22)
project(anisotet VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Anisotropic diffusion in 3D on adapted tetrahedral meshes")

option(ANISOTET_TESTS "Build the tests" ON)
option(ANISOTET_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Layers.cmake)

find_package(TBB REQUIRED)
find_package(fmt REQUIRED)

if(ANISOTET_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  include(GoogleTest)
endif()

# In the order of the layers: each may include only from those before it.
foreach(layer core mesh io fem metric remesh adapt reservoir casefile report run cli)
  if(EXISTS ${PROJECT_SOURCE_DIR}/src/${layer}/CMakeLists.txt)
    add_subdirectory(src/${layer})
  endif()
endforeach()
