anisotet_layer(report PUBLIC anisotet_transient anisotet_reservoir
               PRIVATE anisotet_io Freetype::Freetype nlohmann_json::nlohmann_json PNG::PNG
               TEST PNG::PNG)
target_compile_definitions(anisotet_report PRIVATE ANISOTET_VERSION="${PROJECT_VERSION}"
                                                   ANISOTET_FONT_FILE="${ANISOTET_FONT}")
include(page/assets.cmake)
