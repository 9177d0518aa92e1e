anisotet_layer(formula PUBLIC anisotet_core)
