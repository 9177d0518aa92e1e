anisotet_layer(metric PUBLIC anisotet_mesh)
