pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson>=2.13)
pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET zlib expat libzip liblz4 liblzma)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(owns_api STATIC ${sources})
target_include_directories(owns_api PUBLIC .)
target_link_libraries(owns_api PUBLIC owns_solver PkgConfig::JANSSON Owns::HDF5 Owns::MATIO
                                      PkgConfig::FORMATS Iconv::Iconv Threads::Threads)

# Without these, classic netCDF and CGNS in its ADF container are refused, with the way round.
if(TARGET Owns::NETCDF)
  target_compile_definitions(owns_api PRIVATE OWNS_NETCDF)
  target_link_libraries(owns_api PUBLIC Owns::NETCDF)
endif()
if(TARGET Owns::CGNS)
  target_compile_definitions(owns_api PRIVATE OWNS_ADF)
  target_link_libraries(owns_api PUBLIC Owns::CGNS)
endif()

# The examples are compiled in as one object, the paper's cases first.
set(folder ${PROJECT_SOURCE_DIR}/examples)
file(GLOB examples RELATIVE ${folder} CONFIGURE_DEPENDS ${folder}/*.json)
list(PREPEND examples plate.json jet.json dipole.json)
list(REMOVE_DUPLICATES examples)
set(entries "")
foreach(example ${examples})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${folder}/${example})
  get_filename_component(id ${example} NAME_WE)
  file(READ ${folder}/${example} request)
  string(APPEND entries ",\"${id}\":${request}")
endforeach()
string(SUBSTRING "${entries}" 1 -1 entries)
file(CONFIGURE OUTPUT examples.json CONTENT "{@entries@}" @ONLY)
owns_embed(owns_api job_examples_text ${CMAKE_CURRENT_BINARY_DIR}/examples.json)
