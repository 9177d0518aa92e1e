anisotet_layer(mmg PUBLIC anisotet_remeshing anisotet_io)
