anisotet_layer(mesh PUBLIC anisotet_core)
target_compile_options(anisotet_mesh PRIVATE $<$<CONFIG:Release>:-O3>)
