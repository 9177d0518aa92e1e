anisotet_layer(estimate PUBLIC anisotet_fem)
