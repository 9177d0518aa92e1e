anisotet_layer(remesh PUBLIC anisotet_metric anisotet_geometry)
# Vector types pass only between inlined functions, so their calling convention is of no concern.
target_compile_options(anisotet_remesh PRIVATE -Wno-psabi)
if(TARGET test_remesh)
  target_compile_options(test_remesh PRIVATE -Wno-psabi)
endif()
# The vector kernels fuse multiplications and additions where the processor can.
target_compile_options(anisotet_remesh PRIVATE -ffp-contract=fast $<$<CONFIG:Release>:-O3>)
# Copying their structures through wider registers than they compute in would stall.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  target_compile_options(anisotet_remesh PRIVATE -mprefer-vector-width=256)
endif()
# Under the sanitizers there is one version of those kernels: the one that this processor runs.
if(CMAKE_CXX_FLAGS_DEBUG MATCHES "-fsanitize=address" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  target_compile_options(anisotet_remesh PRIVATE $<$<CONFIG:Debug>:-march=native -O1>)
endif()
