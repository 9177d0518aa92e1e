anisotet_layer(adapt PUBLIC anisotet_estimate anisotet_remeshing TEST GTest::gmock)
