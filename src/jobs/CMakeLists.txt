anisotet_layer(jobs PUBLIC anisotet_fitting TEST nlohmann_json::nlohmann_json)
