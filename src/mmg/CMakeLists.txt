anisotet_layer(mmg PUBLIC anisotet_adapt anisotet_io)
