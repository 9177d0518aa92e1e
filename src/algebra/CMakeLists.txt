anisotet_layer(algebra PUBLIC anisotet_mesh PRIVATE Eigen3::Eigen ${CMAKE_DL_LIBS})

# hypre is loaded only when a solve wants it, so it needs its headers and its path, but no linking.
if(ANISOTET_HYPRE)
  find_path(HYPRE_INCLUDE_DIR HYPRE_parcsr_ls.h PATH_SUFFIXES hypre)
  find_library(HYPRE_LIBRARY HYPRE)
  if(HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY MATCHES "\\.so")
    find_package(MPI QUIET COMPONENTS C)
  endif()
endif()
if(ANISOTET_HYPRE AND MPI_C_FOUND)
  file(REAL_PATH ${HYPRE_LIBRARY} hypre_file)
  message(STATUS "Using hypre: ${hypre_file}")
  target_include_directories(anisotet_algebra SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR} ${MPI_C_INCLUDE_DIRS})
  target_compile_definitions(anisotet_algebra PRIVATE ANISOTET_HYPRE_FILE="${hypre_file}"
                                                  OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
else()
  message(STATUS "Building without hypre")
endif()
