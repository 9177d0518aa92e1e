if(NOT SKBUILD)
  anisotet_layer(mmg_c PUBLIC anisotet_mmg)
  target_include_directories(anisotet_mmg_c PUBLIC ${PROJECT_SOURCE_DIR}/include/anisotet-mmg)
endif()
