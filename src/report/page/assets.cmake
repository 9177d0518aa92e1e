# Builds the pages' style sheet and scripts into the library.
set(page_folder ${CMAKE_CURRENT_LIST_DIR})
file(READ ${page_folder}/page.css page_style)
file(READ ${page_folder}/cutaway.js cutaway_script)
file(READ ${page_folder}/slider.js slider_script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_folder}/page.css
                                                               ${page_folder}/cutaway.js
                                                               ${page_folder}/slider.js)
configure_file(${page_folder}/assets.hpp.in ${PROJECT_BINARY_DIR}/generated/report/page/assets.hpp @ONLY)
target_include_directories(anisotet_report PRIVATE ${PROJECT_BINARY_DIR}/generated)
