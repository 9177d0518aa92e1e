anisotet_layer(cli PUBLIC anisotet_jobs anisotet_mmg PRIVATE CLI11::CLI11)

# `anisotet init` carries the examples, so that an installed program needs no other files.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${examples})
set(entries "")
foreach(example ${examples})
  get_filename_component(name ${example} NAME_WE)
  file(READ ${example} text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/examples.inc CONTENT "@entries@" @ONLY)
target_include_directories(anisotet_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
# Reading the arguments takes no time to speak of, but optimising that code takes long.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_executable(anisotet main.cpp)
target_link_libraries(anisotet PRIVATE anisotet_cli)
set_target_properties(anisotet PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
anisotet_compile_options(anisotet)
