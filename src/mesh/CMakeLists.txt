anisotet_layer(mesh PUBLIC anisotet_core)
