pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each test_*.c is a program, built with whatever support/ holds. It runs in its build directory,
# and finds the project's files under OWNS_SOURCE_DIR.
file(GLOB support CONFIGURE_DEPENDS support/*.c)
file(GLOB programs CONFIGURE_DEPENDS test_*.c)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(api_${name} ${source} ${support})
  target_include_directories(api_${name} PRIVATE .)
  target_compile_definitions(api_${name} PRIVATE OWNS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(api_${name} owns_api PkgConfig::CMOCKA)
  set_target_properties(api_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME api_${name} COMMAND api_${name})
  set_tests_properties(api_${name} PROPERTIES LABELS api ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endforeach()
target_link_options(api_test_hdf5_threads PRIVATE LINKER:--wrap=H5Fcreate,--wrap=H5Fclose)
target_link_options(api_test_field_limit PRIVATE
                    LINKER:--wrap=owns_solve_until,--wrap=file_write_at)
