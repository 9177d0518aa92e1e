cmake_minimum_required(VERSION 3.22)
project(mmg_caller C)

find_package(anisotet REQUIRED)
add_executable(mmg_caller caller.c)
target_compile_options(mmg_caller PRIVATE -std=c99 -Wall -Wextra -Werror)
target_link_libraries(mmg_caller PRIVATE anisotet::mmg m)
