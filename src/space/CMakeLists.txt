anisotet_layer(space PUBLIC anisotet_model)
