cmake_minimum_required(VERSION 3.22)
project(released LANGUAGES CXX)

add_subdirectory(../examples/library library)
find_package(anisotet 0.1 REQUIRED)
add_executable(interface interface.cpp)
target_link_libraries(interface PRIVATE anisotet::anisotet)
