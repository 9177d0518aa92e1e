anisotet_layer(transient PUBLIC anisotet_adapt PRIVATE Eigen3::Eigen)
