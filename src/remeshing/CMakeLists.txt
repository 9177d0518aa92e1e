anisotet_layer(remeshing PUBLIC anisotet_remesh anisotet_metric TEST GTest::gmock)
