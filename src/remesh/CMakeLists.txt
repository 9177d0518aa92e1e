anisotet_layer(remesh PUBLIC anisotet_mesh)
# Vector types pass only between inlined functions, so their calling convention is of no concern.
target_compile_options(anisotet_remesh PRIVATE -Wno-psabi)
# The vector kernels fuse multiplications and additions where the processor can.
target_compile_options(anisotet_remesh PRIVATE -ffp-contract=fast $<$<CONFIG:Release>:-O3>)
