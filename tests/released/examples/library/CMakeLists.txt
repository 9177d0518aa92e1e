cmake_minimum_required(VERSION 3.22)
project(adapt_to_layer LANGUAGES CXX)

find_package(anisotet 0.1 REQUIRED)
add_executable(adapt_to_layer adapt_to_layer.cpp)
target_link_libraries(adapt_to_layer PRIVATE anisotet::anisotet)
