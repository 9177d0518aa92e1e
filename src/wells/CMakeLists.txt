anisotet_layer(wells PUBLIC anisotet_model)
