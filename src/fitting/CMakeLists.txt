anisotet_layer(fitting PUBLIC anisotet_run PRIVATE Eigen3::Eigen)
