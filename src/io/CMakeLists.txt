find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
anisotet_layer(io PUBLIC anisotet_mesh PRIVATE pugixml::pugixml ZLIB::ZLIB)
