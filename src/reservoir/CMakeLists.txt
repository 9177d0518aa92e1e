anisotet_layer(reservoir PUBLIC anisotet_fem anisotet_io)
