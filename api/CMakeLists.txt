pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(FORMATS REQUIRED IMPORTED_TARGET hdf5 matio zlib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(owns_api STATIC ${sources})
target_include_directories(owns_api PUBLIC .)
target_link_libraries(owns_api PUBLIC owns_solver PkgConfig::JANSSON PkgConfig::FORMATS
                                      Threads::Threads)
