cmake_minimum_required(VERSION 3.22)
project(remesh_slabs LANGUAGES CXX)

find_package(anisotet-mpi 0.1 REQUIRED)
add_executable(remesh_slabs remesh_slabs.cpp)
target_link_libraries(remesh_slabs PRIVATE anisotet::mpi)
