anisotet_layer(metric PUBLIC anisotet_mesh)
target_compile_options(anisotet_metric PRIVATE $<$<CONFIG:Release>:-O3>)
