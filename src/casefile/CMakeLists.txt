anisotet_layer(casefile PUBLIC anisotet_reservoir anisotet_adapt anisotet_io anisotet_formula
               PRIVATE tomlplusplus::tomlplusplus)
