# Sets chart_js to a Chart.js that the dashboard can use, or to nothing, and chart_js_licence.

set(OWNS_CHART_JS "" CACHE STRING "Chart.js 3 or 4 as a plain script, or OFF; empty looks for one")
set(OWNS_CHART_JS_FOLDERS
    /usr/share/javascript/chart.js /usr/share/nodejs/chart.js/dist
    /usr/lib/node_modules/chart.js/dist /usr/local/lib/node_modules/chart.js/dist
    $ENV{CONDA_PREFIX}/lib/node_modules/chart.js/dist
    ${CMAKE_CURRENT_LIST_DIR}/../node_modules/chart.js/dist
    CACHE STRING "Where Chart.js is looked for")

# A name says little: chart.js is a script in version 3 and a module in 4, and 2 has another API.
function(chart_js_is_usable file result)
  set(start "")
  if(EXISTS ${file} AND NOT IS_DIRECTORY ${file})
    file(READ ${file} start LIMIT 2000)
  endif()
  if(start MATCHES "Chart\\.js v[34]\\." AND start MATCHES "define\\.amd")
    set(${result} ON PARENT_SCOPE)
  else()
    set(${result} OFF PARENT_SCOPE)
  endif()
endfunction()

set(chart_js "")
if(OWNS_CHART_JS)
  get_filename_component(chart_js ${OWNS_CHART_JS} ABSOLUTE BASE_DIR ${CMAKE_SOURCE_DIR})
  chart_js_is_usable(${chart_js} usable)
  if(NOT usable)
    message(FATAL_ERROR "${chart_js} is not Chart.js 3 or 4 as a plain script, such as "
                        "chart.min.js of 3 or chart.umd.js of 4")
  endif()
elseif(OWNS_CHART_JS STREQUAL "")
  foreach(folder ${OWNS_CHART_JS_FOLDERS})
    foreach(name chart.umd.min.js chart.umd.js chart.min.js Chart.min.js chart.js Chart.js)
      chart_js_is_usable(${folder}/${name} usable)
      if(usable AND NOT chart_js)
        set(chart_js ${folder}/${name})
      endif()
    endforeach()
  endforeach()
endif()

set(chart_js_licence "")
if(chart_js)
  message(STATUS "Chart.js: ${chart_js}")
  get_filename_component(folder ${chart_js} DIRECTORY)
  if(EXISTS ${folder}/../LICENSE.md)
    set(chart_js_licence ${folder}/../LICENSE.md)
  elseif(folder MATCHES "^/usr/share/" AND EXISTS /usr/share/doc/libjs-chart.js/copyright)
    set(chart_js_licence /usr/share/doc/libjs-chart.js/copyright)
  endif()
else()
  message(STATUS "Building without Chart.js 3 or 4: the dashboard will draw no plots")
endif()
