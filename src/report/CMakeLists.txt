anisotet_layer(report PUBLIC anisotet_adapt anisotet_reservoir PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(anisotet_report PRIVATE ANISOTET_VERSION="${PROJECT_VERSION}")
