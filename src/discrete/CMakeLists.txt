anisotet_layer(discrete PUBLIC anisotet_algebra anisotet_wells PRIVATE Eigen3::Eigen)
anisotet_kernels(element_kernels.cpp pointwise/point_kernels.cpp)
