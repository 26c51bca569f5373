# The library owns_dashboard: everything under web/, and Chart.js if the system has it.

include(${PROJECT_SOURCE_DIR}/cmake/chart.cmake)

set(web ${CMAKE_CURRENT_SOURCE_DIR}/web)
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${web}
     ${web}/*.html ${web}/*.css ${web}/*.js ${web}/*.svg)
list(TRANSFORM files PREPEND ${web}/ OUTPUT_VARIABLE sources)

set(table ${CMAKE_CURRENT_BINARY_DIR}/table.c)
add_custom_command(OUTPUT ${table}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${table} -DWEB=${web} "-DFILES=${files}"
                           -DCHART_JS=${chart_js} -P ${CMAKE_CURRENT_SOURCE_DIR}/table.cmake
                   DEPENDS ${sources} ${chart_js} table.cmake VERBATIM)

add_library(owns_dashboard STATIC assets.c ${table})
target_include_directories(owns_dashboard PRIVATE .)

# Chart.js is compiled into the program, so its licence goes along.
if(chart_js_licence)
  include(GNUInstallDirs)
  install(FILES ${chart_js_licence} TYPE DOC RENAME copyright.chart.js)
endif()
