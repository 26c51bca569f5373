# A script that writes OUTPUT, the table of assets.h, from the FILES under WEB and from CHART_JS.
# Without that the page gets an empty script in its place.

set(type.html "text/html; charset=utf-8")
set(type.css "text/css; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.svg "image/svg+xml")

macro(add_asset path file)
  get_filename_component(extension ${file} LAST_EXT)
  string(MAKE_C_IDENTIFIER "file${path}" name)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${name}[] = {${bytes}};\n")
  string(APPEND rows "  {\"${path}\", \"${type${extension}}\", ${name}, sizeof ${name}},\n")
endmacro()

add_asset(/ ${WEB}/index.html)
if(CHART_JS)
  add_asset(/assets/chart.js ${CHART_JS})
else()
  string(APPEND rows "  {\"/assets/chart.js\", \"${type.js}\", (const unsigned char *)\"\", 0},\n")
endif()
list(REMOVE_ITEM FILES index.html)
foreach(file IN LISTS FILES)
  add_asset(/assets/${file} ${WEB}/${file})
endforeach()

file(WRITE ${OUTPUT} "#include \"assets.h\"\n${arrays}"
                     "const dashboard_asset dashboard_assets[] = {\n${rows}  {0}};\n")
