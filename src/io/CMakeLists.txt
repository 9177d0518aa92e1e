anisotet_layer(io PUBLIC anisotet_mesh
               PRIVATE LibLZMA::LibLZMA ${LZ4_LIBRARY} pugixml::pugixml ZLIB::ZLIB ${CMAKE_DL_LIBS}
               TEST ${LZ4_LIBRARY} ZLIB::ZLIB)
target_include_directories(anisotet_io SYSTEM PRIVATE ${LZ4_INCLUDE_DIR})
