anisotet_layer(transient PUBLIC anisotet_adapt)
