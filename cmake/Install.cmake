# One shared library of all layers, the CMake package for it, and the .deb.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

list(TRANSFORM library_layers REPLACE "(.+)" "$<TARGET_OBJECTS:anisotet_\\1>" OUTPUT_VARIABLE objects)
add_library(anisotet_library SHARED ${objects})
add_library(anisotet::anisotet ALIAS anisotet_library)
set_target_properties(anisotet_library PROPERTIES
                      OUTPUT_NAME anisotet EXPORT_NAME anisotet LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_libraries(anisotet_library PRIVATE anisotet_jobs)
target_compile_features(anisotet_library PUBLIC cxx_std_20)
target_include_directories(anisotet_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                   $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# Mmg's C interface on top of it. Its headers have a folder of their own, so as not to hide Mmg's.
add_library(anisotet_mmg_library SHARED $<TARGET_OBJECTS:anisotet_mmg> $<TARGET_OBJECTS:anisotet_mmg_c>)
add_library(anisotet::mmg ALIAS anisotet_mmg_library)
set_target_properties(anisotet_mmg_library PROPERTIES
                      OUTPUT_NAME anisotet-mmg EXPORT_NAME mmg LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      INSTALL_RPATH $ORIGIN)
target_link_libraries(anisotet_mmg_library PRIVATE anisotet_library fmt::fmt)
target_include_directories(anisotet_mmg_library PUBLIC
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/anisotet-mmg>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/anisotet-mmg>)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/anisotet)
write_basic_package_version_file(anisotetConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS anisotet)
install(TARGETS anisotet_library anisotet_mmg_library EXPORT anisotet)
install(EXPORT anisotet NAMESPACE anisotet:: FILE anisotetConfig.cmake DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/anisotetConfigVersion.cmake DESTINATION ${package_dir})
install(DIRECTORY include/anisotet include/anisotet-mmg TYPE INCLUDE)
install(DIRECTORY docs examples TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)
install(FILES /usr/share/doc/fonts-dejavu-core/copyright TYPE DOC RENAME LICENSE-font OPTIONAL)

# Debian's policy asks each package for one file with our licence and those of all that is compiled in.
file(READ LICENSE notices)
foreach(package libcli11-dev libeigen3-dev nlohmann-json3-dev libtomlplusplus-dev fonts-dejavu-core)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(READ /usr/share/doc/${package}/copyright notice)
    string(APPEND notices "\n\n==== Compiled in from ${package} ====\n\n${notice}")
  endif()
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${notices}")
install(FILES ${PROJECT_BINARY_DIR}/copyright TYPE DOC)

# What needs MPI is a package of its own.
if(TARGET anisotet-mpi)
  add_library(anisotet_mpi_library SHARED $<TARGET_OBJECTS:anisotet_mpi>)
  set_target_properties(anisotet_mpi_library PROPERTIES
                        OUTPUT_NAME anisotet-mpi EXPORT_NAME mpi LINKER_LANGUAGE CXX
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                        INSTALL_RPATH $ORIGIN)
  target_link_libraries(anisotet_mpi_library PUBLIC anisotet_library PRIVATE MPI::MPI_C fmt::fmt)
  install(TARGETS anisotet-mpi COMPONENT mpi)
  install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}-mpi COMPONENT mpi)
  install(TARGETS anisotet_mpi_library EXPORT mpi COMPONENT mpi)
  install(EXPORT mpi NAMESPACE anisotet:: FILE targets.cmake DESTINATION ${package_dir}-mpi
          COMPONENT mpi)
  install(FILES cmake/anisotet-mpiConfig.cmake DESTINATION ${package_dir}-mpi COMPONENT mpi)
  install(FILES ${PROJECT_BINARY_DIR}/anisotetConfigVersion.cmake DESTINATION ${package_dir}-mpi
          RENAME anisotet-mpiConfigVersion.cmake COMPONENT mpi)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The anisotet project")
set(CPACK_PACKAGE_DESCRIPTION
    "A solver, a remesher and a C++ library that keep solutions within their physical bounds.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, libhypre-dev")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME anisotet)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "anisotet (= ${PROJECT_VERSION}), openmpi-bin")
set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS libopenmpi-dev)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR})
include(CPack)
