anisotet_layer(model PUBLIC anisotet_space)
