anisotet_layer(adapt PUBLIC anisotet_estimate anisotet_remeshing anisotet_curving
               TEST GTest::gmock)
