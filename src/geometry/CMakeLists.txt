anisotet_layer(geometry PUBLIC anisotet_mesh PRIVATE Eigen3::Eigen)
