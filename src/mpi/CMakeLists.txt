# All that needs MPI: the team on a communicator, the public call, and the program.

if(NOT MPI_C_FOUND)
  message(STATUS "Building without anisotet-mpi, which needs libopenmpi-dev")
  return()
endif()

anisotet_layer(mpi PUBLIC anisotet_adapt MPI::MPI_C)
target_compile_definitions(anisotet_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# The build with global numbers of 64 bits and local ones of 32 takes the least memory.
foreach(build 64m 64 "")
  find_path(HYPRE${build}_INCLUDE_DIR HYPRE_parcsr_ls.h PATH_SUFFIXES hypre${build})
  find_library(HYPRE${build}_LIBRARY HYPRE${build})
  if(HYPRE${build}_INCLUDE_DIR AND HYPRE${build}_LIBRARY)
    message(STATUS "anisotet-mpi links ${HYPRE${build}_LIBRARY}")
    add_executable(anisotet-mpi program/main.cpp)
    target_include_directories(anisotet-mpi SYSTEM PRIVATE ${HYPRE${build}_INCLUDE_DIR})
    target_link_libraries(anisotet-mpi PRIVATE anisotet_mpi anisotet_cli ${HYPRE${build}_LIBRARY})
    set_target_properties(anisotet-mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    anisotet_compile_options(anisotet-mpi)
    return()
  endif()
endforeach()
message(STATUS "Building without anisotet-mpi, which needs libhypre64m-dev or libhypre-dev")
