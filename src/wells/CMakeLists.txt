anisotet_layer(wells PUBLIC anisotet_space)
