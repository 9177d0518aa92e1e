anisotet_layer(grids PUBLIC anisotet_io TEST GTest::gmock)
