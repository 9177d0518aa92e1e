anisotet_layer(io PUBLIC anisotet_mesh PRIVATE pugixml::pugixml ZLIB::ZLIB TEST ZLIB::ZLIB)
