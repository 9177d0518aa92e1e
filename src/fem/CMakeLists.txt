anisotet_layer(fem PUBLIC anisotet_mesh)
