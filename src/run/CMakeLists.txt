anisotet_layer(run PUBLIC anisotet_casefile anisotet_report TEST nlohmann_json::nlohmann_json)
