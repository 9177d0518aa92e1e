anisotet_layer(casefile PUBLIC anisotet_reservoir anisotet_adapt anisotet_io
               PRIVATE tomlplusplus::tomlplusplus muparser::muparser TBB::tbb)
