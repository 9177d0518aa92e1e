# One static library for each folder of src/, and one test program for its twin in tests/.

function(anisotet_compile_options target)
  # No fused multiply-add, so that sums which must cancel do so exactly. The remesher's kernels
  # make an exception, so meshes differ between processors with and without it.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                         -ffp-contract=off -fno-semantic-interposition
                         $<$<BOOL:${ANISOTET_WERROR}>:-Werror>)
  if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC takes the merged sources for headers.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
  endif()
endfunction()

# anisotet_layer(NAME [PUBLIC libraries...] [PRIVATE libraries...] [TEST libraries...])
function(anisotet_layer name)
  cmake_parse_arguments(LINK "" "" "PUBLIC;PRIVATE;TEST" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(anisotet_${name} STATIC ${sources})
  target_include_directories(anisotet_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include
                                                     ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(anisotet_${name} PUBLIC ${LINK_PUBLIC} PRIVATE ${LINK_PRIVATE})
  anisotet_compile_options(anisotet_${name})

  file(GLOB tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/${name}/*.cpp)
  if(ANISOTET_TESTS AND tests)
    add_executable(test_${name} ${tests})
    set_target_properties(test_${name} PROPERTIES
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
    target_link_libraries(test_${name} PRIVATE anisotet_${name} ${LINK_TEST} GTest::gtest_main)
    anisotet_compile_options(test_${name})
    # The tests spend their time in the library, so optimising them only slows the build.
    target_compile_options(test_${name} PRIVATE -O0)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
  endif()
endfunction()

# For files of vector kernels. They fuse multiplications and additions where the processor can.
function(anisotet_kernels)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS "-ffp-contract=fast;-Wno-psabi;-O2;-fno-sanitize=undefined")
endfunction()
