anisotet_layer(jobs PUBLIC anisotet_run TEST nlohmann_json::nlohmann_json)
