anisotet_layer(adapt PUBLIC anisotet_estimate anisotet_metric anisotet_remesh TEST GTest::gmock)
