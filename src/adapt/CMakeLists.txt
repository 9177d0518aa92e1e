anisotet_layer(adapt PUBLIC anisotet_fem anisotet_metric anisotet_remesh TEST GTest::gmock)
