# The library owns_dashboard: everything under web/, and Chart.js from the system's package.

find_file(OWNS_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_CMAKE_FIND_ROOT_PATH
          DOC "Chart.js 3, minified, for the dashboard")
if(NOT OWNS_CHART_JS)
  message(FATAL_ERROR "The dashboard needs Chart.js 3: install libjs-chart.js, or name its "
                      "chart.min.js with -DOWNS_CHART_JS=PATH")
endif()

set(web ${CMAKE_CURRENT_SOURCE_DIR}/web)
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${web}
     ${web}/*.html ${web}/*.css ${web}/*.js ${web}/*.svg)
list(TRANSFORM files PREPEND ${web}/ OUTPUT_VARIABLE sources)

set(table ${CMAKE_CURRENT_BINARY_DIR}/table.c)
add_custom_command(OUTPUT ${table}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${table} -DWEB=${web} "-DFILES=${files}"
                           -DCHART_JS=${OWNS_CHART_JS} -P ${CMAKE_CURRENT_SOURCE_DIR}/table.cmake
                   DEPENDS ${sources} ${OWNS_CHART_JS} table.cmake VERBATIM)

add_library(owns_dashboard STATIC assets.c ${table})
target_include_directories(owns_dashboard PRIVATE .)
