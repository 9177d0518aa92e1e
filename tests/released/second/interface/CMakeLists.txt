cmake_minimum_required(VERSION 3.22)
project(released_second LANGUAGES C CXX)

add_subdirectory(../examples/ranks ranks)
find_package(anisotet 0.1 REQUIRED)
add_executable(interface interface.cpp)
target_link_libraries(interface PRIVATE anisotet::anisotet)
add_executable(mmg_caller caller.c)
target_link_libraries(mmg_caller PRIVATE anisotet::mmg m)
